/// The plain double loop, against which the other summations are checked and timed.
#pragma once

#include <cmath>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop {
namespace detail {

/// What the density in row `source`, from column `first` on, does to one target.
template <Kernel K>
[[gnu::flatten]] inline Tuple<double, K::outputs> pair_value(const K& kernel, const Cloud& sources,
                                                             Index source, const Cloud& targets,
                                                             Index target, const Table& strengths,
                                                             Index first) {
    const auto r = row_tuple<double, 3>(sources.positions(), source) -
                   row_tuple<double, 3>(targets.positions(), target);
    const double squared = dot(r, r);
    if (squared == 0) {
        return {};
    }
    const Pair<double> pair{r, row_tuple<double, 3>(sources.normals(), source),
                            row_tuple<double, 3>(targets.normals(), target),
                            1 / std::sqrt(squared)};
    return kernel(pair, row_tuple<double, K::inputs>(strengths, source, first));
}

}  // namespace detail

struct ScalarSum {
    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return [=](const Table& strengths) {
            const Index sets = detail::count_densities(strengths, sources.size(), K::inputs);
            Table values(targets.size(), sets * K::outputs);
            detail::parallel_for(targets.size(), 32, [&](Index target) {
                for (Index set = 0; set < sets; ++set) {
                    Tuple<double, K::outputs> sum{};
                    for (Index source = 0; source < sources.size(); ++source) {
                        sum = sum + detail::pair_value(kernel, sources, source, targets, target,
                                                       strengths, set * K::inputs);
                    }
                    for (int o = 0; o < K::outputs; ++o) {
                        values(target, set * K::outputs + o) = sum[o];
                    }
                }
            });
            return values;
        };
    }
};

}  // namespace ferrodrop
