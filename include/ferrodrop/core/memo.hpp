/// Values derived from an immutable owner, each built on first use. They cannot go stale.
#pragma once

#include <concepts>
#include <memory>
#include <mutex>
#include <type_traits>
#include <utility>

namespace ferrodrop::detail {

class Memo {
public:
    /// The owner's one value of the type that `build` returns.
    template <std::invocable Build>
    const std::invoke_result_t<Build>& get(const Build& build) const {
        using Wanted = Holder<std::invoke_result_t<Build>>;
        const std::scoped_lock lock(mutex_);
        for (const Slot* slot = newest_.get(); slot != nullptr; slot = slot->older.get()) {
            if (const auto* found = dynamic_cast<const Wanted*>(slot)) {
                return found->value;
            }
        }
        auto* added = new Wanted(build);
        added->older = std::move(newest_);
        newest_.reset(added);
        return added->value;
    }

private:
    struct Slot {
        virtual ~Slot() = default;
        std::unique_ptr<Slot> older;
    };

    template <std::destructible Value>
    struct Holder final : Slot {
        template <std::invocable Build>
        explicit Holder(const Build& build) : value(build()) {}
        Value value;
    };

    mutable std::recursive_mutex mutex_;
    mutable std::unique_ptr<Slot> newest_;
};

}  // namespace ferrodrop::detail
