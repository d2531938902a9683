/// The direct sum with one target in each SIMD lane.
#pragma once

#include <algorithm>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop {
namespace detail {

/// Rows first, first + 1, ... across the lanes; the last row fills lanes past the end.
inline Tuple<Pack, 3> rows_in_lanes(const Vectors& vectors, Index first) {
    Tuple<Pack, 3> packs{};
    for (int lane = 0; lane < Pack::width; ++lane) {
        for (int c = 0; c < 3; ++c) {
            packs[c].set(lane, vectors(std::min(first + lane, vectors.rows() - 1), c));
        }
    }
    return packs;
}

template <Kernel K>
[[gnu::flatten]] Tuple<Pack, K::outputs> sum_in_lanes(const K& kernel, const Cloud& sources,
                                                      const Cloud& targets, Index first_target,
                                                      const Table& strengths, Index first_column) {
    const auto position = rows_in_lanes(targets.positions(), first_target);
    const auto normal = rows_in_lanes(targets.normals(), first_target);
    Tuple<Pack, K::outputs> sum{};
    for (Index source = 0; source < sources.size(); ++source) {
        const auto r = row_tuple<Pack, 3>(sources.positions(), source) - position;
        const Pack squared = dot(r, r);
        const Pair<Pack> pair{r, row_tuple<Pack, 3>(sources.normals(), source), normal,
                              inverse_sqrt(squared)};
        const auto next =
            sum + kernel(pair, row_tuple<Pack, K::inputs>(strengths, source, first_column));
        sum = sum.generate([&](int o) { return if_positive(squared, next[o], sum[o]); });
    }
    return sum;
}

}  // namespace detail

struct SimdSum {
    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return [=](const Table& strengths) {
            const Index sets = detail::count_densities(strengths, sources.size(), K::inputs);
            Table values(targets.size(), sets * K::outputs);
            const Index blocks = (targets.size() + Pack::width - 1) / Pack::width;
            detail::parallel_for(blocks, 8, [&](Index block) {
                const Index first = block * Pack::width;
                const Index lanes = std::min<Index>(Pack::width, targets.size() - first);
                for (Index set = 0; set < sets; ++set) {
                    const auto sum = detail::sum_in_lanes(kernel, sources, targets, first,
                                                          strengths, set * K::inputs);
                    for (int o = 0; o < K::outputs; ++o) {
                        for (int lane = 0; lane < lanes; ++lane) {
                            values(first + lane, set * K::outputs + o) = sum[o][lane];
                        }
                    }
                }
            });
            return values;
        };
    }
};

}  // namespace ferrodrop
