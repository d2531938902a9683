/// Values derived from an immutable owner, each built on first use. They cannot go stale.
#pragma once

#include <concepts>
#include <memory>
#include <mutex>
#include <type_traits>
#include <utility>

namespace ferrodrop {

/// A lambda has a type of its own, which a function pointer and a std::function have not.
template <class Build>
concept MemoBuilder =
    std::invocable<const Build&> && !std::constructible_from<Build, std::nullptr_t>;

class Memo {
public:
    /// What `build` returns. Each lambda in the source has a slot of its own, and is called once,
    /// so its result must depend on the owner alone.
    template <MemoBuilder Build>
    const std::invoke_result_t<Build>& get(const Build& build) const {
        const std::scoped_lock lock(mutex_);
        for (const Slot* slot = newest_.get(); slot != nullptr; slot = slot->older.get()) {
            if (slot->key == &Holder<Build>::mark) {
                return static_cast<const Holder<Build>*>(slot)->value;
            }
        }
        auto* added = new Holder<Build>(build);
        added->key = &Holder<Build>::mark;
        added->older = std::move(newest_);
        newest_.reset(added);
        return added->value;
    }

private:
    struct Slot {
        virtual ~Slot() = default;
        const char* key = nullptr;
        std::unique_ptr<Slot> older;
    };

    template <MemoBuilder Build>
    struct Holder final : Slot {
        explicit Holder(const Build& build) : value(build()) {}
        /// Its address is the key. The compiled library has its own, so it shares no value with a
        /// program whose SIMD packs have another width.
        static inline char mark = 0;
        std::invoke_result_t<Build> value;
    };

    mutable std::recursive_mutex mutex_;
    mutable std::unique_ptr<Slot> newest_;
};

namespace detail {

/// Through the owner's `memo()` if it has one, and otherwise built anew.
template <std::copyable Owner, MemoBuilder Build>
decltype(auto) remembered(const Owner& owner, const Build& build) {
    if constexpr (requires { owner.memo().get(build); }) {
        return owner.memo().get(build);
    } else {
        return build();
    }
}

}  // namespace detail
}  // namespace ferrodrop
