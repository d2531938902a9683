/// Which drop each node belongs to, and material values that may differ between drops.
#pragma once

#include <initializer_list>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/lineage.hpp"
#include "ferrodrop/core/team.hpp"

namespace ferrodrop {

/// What one member of a Team holds of a run. Its own drops come first. The others are copies of
/// those that come close to them, and include all within `reach`.
struct Membership {
    Team team;
    int own_drops = 0;
    double reach = 0;
    /// The owner of each drop after the own ones.
    std::vector<int> lenders{};
};

/// The closed components of a surface, numbered in the order of their first nodes.
struct Drops {
    int count = 0;
    std::vector<int> of_node;
    /// If these are only some of the drops of a run: their numbers there, and how many it has.
    std::vector<int> numbers{};
    int in_run = 0;
    /// Null until drops have split or merged.
    std::shared_ptr<const Family> family{};
    /// Null, unless other processes hold the rest of the run.
    std::shared_ptr<const Membership> membership{};

    int number(int drop) const { return numbers.empty() ? drop : numbers[drop]; }

    /// The name that a drop keeps for as long as it lives.
    int id(int drop) const { return family ? family->drops[drop].id : number(drop); }

    Identity identity(int drop) const {
        return family ? family->drops[drop] : Identity{number(drop), {}, {{number(drop), 1.0}}};
    }

    /// How many drops the run began with.
    int founders() const {
        if (family) {
            return family->founders;
        }
        return numbers.empty() ? count : in_run;
    }
};

/// One number for all drops, or one for each drop at the start. The pieces of a drop keep its
/// value, and drops that merge get the mean by volume.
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

    /// The value of each drop. `name` is for the error if the counts differ.
    std::vector<double> of_drops(const Drops& drops, std::string_view name) const {
        std::vector<double> result(drops.count, values_[0]);
        if (values_.size() == 1) {
            return result;
        }
        if (std::ssize(values_) != drops.founders()) {
            throw InputError(detail::text(name, " has ", values_.size(), " values for ",
                                          drops.founders(), " drops; give one, or one for each"));
        }
        for (int drop = 0; drop < drops.count; ++drop) {
            // In this form, equal values mix to that value exactly.
            const std::map<int, double> mixture = drops.identity(drop).mixture;
            const double first = result[drop] = values_[mixture.begin()->first];
            for (const auto& [founder, share] : mixture) {
                result[drop] += share * (values_[founder] - first);
            }
        }
        return result;
    }

    Scalars at_nodes(const Drops& drops, std::string_view name) const {
        const std::vector<double> own = of_drops(drops, name);
        return detail::tabulate(std::ssize(drops.of_node),
                                [&](Index i) { return own[drops.of_node[i]]; });
    }

private:
    std::vector<double> values_;
};

}  // namespace ferrodrop
