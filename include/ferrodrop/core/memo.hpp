/// Values derived from an immutable owner, each built on first use. They cannot go stale.
#pragma once

#include <concepts>
#include <map>
#include <memory>
#include <mutex>
#include <type_traits>
#include <typeindex>

namespace ferrodrop::detail {

class Memo {
public:
    /// The owner's one value of the type that `build` returns.
    template <std::invocable Build>
    const std::invoke_result_t<Build>& get(const Build& build) const {
        using Value = std::invoke_result_t<Build>;
        const std::scoped_lock lock(mutex_);
        auto& slot = values_[typeid(Value)];
        if (!slot) {
            slot = std::make_shared<const Value>(build());
        }
        return *static_cast<const Value*>(slot.get());
    }

private:
    mutable std::recursive_mutex mutex_;
    mutable std::map<std::type_index, std::shared_ptr<const void>> values_;
};

}  // namespace ferrodrop::detail
