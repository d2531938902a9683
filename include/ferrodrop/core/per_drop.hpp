/// Which drop each node belongs to, and material values that may differ between drops.
#pragma once

#include <initializer_list>
#include <string_view>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// The closed components of a surface, numbered in the order of their first nodes.
struct Drops {
    int count = 0;
    std::vector<int> of_node;
    /// If these are only some of the drops of a run: their numbers there, and how many it has.
    std::vector<int> numbers{};
    int in_run = 0;

    int number(int drop) const { return numbers.empty() ? drop : numbers[drop]; }
};

/// One number for all drops, or one for each.
class PerDrop {
public:
    PerDrop(double value) : values_{value} {}
    PerDrop(std::initializer_list<double> values) : PerDrop(std::vector(values)) {}
    PerDrop(std::vector<double> values) : values_(std::move(values)) {
        if (values_.empty()) {
            throw InputError("a property of the drops needs at least one value");
        }
    }

    const std::vector<double>& values() const { return values_; }

    /// The value at each node. `name` is for the error if the counts differ.
    Scalars at_nodes(const Drops& drops, std::string_view name) const {
        const bool shared = values_.size() == 1;
        const int count = drops.numbers.empty() ? drops.count : drops.in_run;
        if (!shared && std::ssize(values_) != count) {
            throw InputError(detail::text(name, " has ", values_.size(), " values for ", count,
                                          " drops; give one, or one for each"));
        }
        Scalars result(std::ssize(drops.of_node));
        for (Index i = 0; i < result.size(); ++i) {
            result[i] = values_[shared ? 0 : drops.number(drops.of_node[i])];
        }
        return result;
    }

private:
    std::vector<double> values_;
};

}  // namespace ferrodrop
