/// Values derived from an immutable owner, each built on first use. They cannot go stale.
#pragma once

#include <concepts>
#include <memory>
#include <mutex>
#include <type_traits>
#include <utility>

#include "ferrodrop/core/declare.hpp"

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
        Slot& slot = slot_for(&Holder<Build>::mark);
        // Only this slot is locked, since the threads of a builder may ask for other values.
        const std::scoped_lock lock(slot.building);
        if (!slot.value) {
            slot.value = std::make_unique<Holder<Build>>(build);
        }
        return static_cast<const Holder<Build>&>(*slot.value).value;
    }

private:
    struct Value {
        virtual ~Value() = default;
    };

    template <MemoBuilder Build>
    struct Holder final : Value {
        explicit Holder(const Build& build) : value(build()) {}
        /// Its address is the key. The compiled library has its own, so it shares no value with a
        /// program whose SIMD packs have another width.
        static inline char mark = 0;
        std::invoke_result_t<Build> value;
    };

    struct Slot {
        const char* key = nullptr;
        std::mutex building;
        std::unique_ptr<Value> value;
        std::unique_ptr<Slot> older;
    };

    Slot& slot_for(const char* key) const {
        const std::scoped_lock lock(mutex_);
        for (Slot* slot = newest_.get(); slot != nullptr; slot = slot->older.get()) {
            if (slot->key == key) {
                return *slot;
            }
        }
        auto added = std::make_unique<Slot>();
        added->key = key;
        added->older = std::move(newest_);
        newest_ = std::move(added);
        return *newest_;
    }

    mutable std::mutex mutex_;
    mutable std::unique_ptr<Slot> newest_;
};

namespace detail {

/// Through the owner's `memo()` if it has one, and otherwise built anew.
template <std::copyable Owner, MemoBuilder Build>
decltype(auto) remembered(const Owner& owner, const Build& build) {
    constexpr bool has_memo = requires { owner.memo().get(build); };
    FERRODROP_CHECK_DECLARED(Owner, memo, has_memo, "const Memo& memo() const");
    if constexpr (has_memo) {
        return owner.memo().get(build);
    } else {
        return build();
    }
}

}  // namespace detail
}  // namespace ferrodrop
