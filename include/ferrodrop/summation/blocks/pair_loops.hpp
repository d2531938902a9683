/// The innermost loops, over the pairs between two blocks of points. They are all that is compiled
/// anew for each Kernel: the rest of a summation calls them through a BlockKernel.
/// Their tuples are not const, because GCC keeps a const aggregate out of the registers.
#pragma once

#include <algorithm>
#include <memory>

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/summation/blocks/narrowed.hpp"

namespace ferrodrop::detail {

/// The N columns of one group of rows.
template <int N, Number T>
Tuple<T, N> in_lanes(const T* packs, Index group) {
    return Tuple<T, N>::generate([&](int c) { return packs[group * N + c]; });
}

/// The N columns of one row, in every lane.
template <int N, Number T>
Tuple<T, N> in_every_lane(const T* packs, std::size_t row) {
    const T* group = packs + row / T::width * N;
    return Tuple<T, N>::generate([&](int c) { return T(group[c][row % T::width]); });
}

template <Number T, int N>
void store_group(const Tuple<T, N>& values, T* packs, Index group) {
    Tuple<T, N>::generate([&](int c) { return packs[group * N + c] = values[c]; });
}

template <Number T, int N>
Pair<T> pair_between(const Tuple<T, N>& source, const Tuple<T, N>& target) {
    auto r = Tuple<T, 3>::generate([&](int c) {
        if constexpr (N == point_columns<float>) {
            return (source[c] - target[c]) + (source[6 + c] - target[6 + c]);
        } else {
            return source[c] - target[c];
        }
    });
    return {r,
            {source[3], source[4], source[5]},
            {target[3], target[4], target[5]},
            inverse_sqrt(dot(r, r))};
}

/// Adds what the sources do to the targets, leaving out pairs at zero distance.
template <std::floating_point Real, Kernel K>
[[gnu::flatten]] void add_one_way(const void* erased, Block<Real> sources, Block<Real> targets) {
    const K& kernel = *static_cast<const K*>(erased);
    for (Index group = 0; group * PackOf<Real>::width < targets.count; ++group) {
        auto target = in_lanes<point_columns<Real>>(targets.points, group);
        Tuple<PackOf<Real>, K::outputs> sum{};
        for (Index row = 0; row < sources.count; ++row) {
            auto pair =
                pair_between(in_every_lane<point_columns<Real>>(sources.points, row), target);
            auto next = sum + kernel(pair, in_every_lane<K::inputs>(sources.strengths, row));
            const auto squared = dot(pair.r, pair.r);
            sum = sum.generate([&](int o) { return squared.where_zero(sum[o], next[o]); });
        }
        store_group(in_lanes<K::outputs>(targets.values, group) + sum, targets.values, group);
    }
}

/// Adds what each block does to the other. They must have no position in common.
template <std::floating_point Real, Kernel K>
[[gnu::flatten]] void add_both_ways(const void* erased, Block<Real> a, Block<Real> b) {
    constexpr int width = PackOf<Real>::width;
    const K& kernel = *static_cast<const K*>(erased);
    const Index groups = (b.count + width - 1) / width;
    for (Index row = 0; row < a.count; ++row) {
        auto point = in_every_lane<point_columns<Real>>(a.points, row);
        auto strength = in_every_lane<K::inputs>(a.strengths, row);
        Tuple<PackOf<Real>, K::outputs> sum{};
        const auto pair_with = [&](Index group) {
            return pair_between(point, in_lanes<point_columns<Real>>(b.points, group));
        };
        // The root is slow to arrive, so it is begun one turn ahead.
        auto ahead = pair_with(0).inverse_distance;
        for (Index group = 0; group < groups; ++group) {
            auto pair = pair_with(group);
            pair.inverse_distance = ahead;
            ahead = pair_with(std::min(group + 1, groups - 1)).inverse_distance;
            store_group(in_lanes<K::outputs>(b.values, group) + kernel(pair, strength), b.values,
                        group);
            sum = sum + kernel(pair.reversed(), in_lanes<K::inputs>(b.strengths, group));
        }
        PackOf<Real>* values = a.values + row / width * K::outputs;
        sum.generate([&](int o) {
            values[o].set(row % width, values[o][row % width] + sum[o].sum());
            return sum[o];
        });
    }
}

/// The loops of one kernel, with its type erased.
struct BlockKernel {
    struct Loops {
        Loop<double> wide;
        /// If it is there, it is tried first.
        Loop<float> narrow = nullptr;
    };

    int inputs;
    int outputs;
    std::shared_ptr<const void> kernel;
    Loops one_way;
    Loops both_ways;

    void add(Block<double> a, Block<double> b, bool mutual) const {
        const auto [wide, narrow] = mutual ? both_ways : one_way;
        if (narrow == nullptr ||
            !run_narrowed(narrow, kernel.get(), inputs, outputs, mutual, a, b)) {
            wide(kernel.get(), a, b);
        }
    }
};

template <std::floating_point Real, Kernel K>
BlockKernel block_kernel(const K& kernel) {
    void (*const destroy)(const void*) = [](const void* p) { delete static_cast<const K*>(p); };
    BlockKernel loops{K::inputs,
                      K::outputs,
                      {static_cast<const void*>(new K(kernel)), destroy},
                      {add_one_way<double, K>},
                      {add_both_ways<double, K>}};
    if constexpr (std::same_as<Real, float>) {
        loops.one_way.narrow = add_one_way<float, K>;
        loops.both_ways.narrow = add_both_ways<float, K>;
    }
    return loops;
}

/// A kernel's loops for one density, and for as many at once as the registers hold.
struct PairLoops {
    BlockKernel single;
    BlockKernel fused;
};

template <std::floating_point Real = double, Kernel K>
PairLoops pair_loops(const K& kernel) {
    if constexpr (K::inputs + K::outputs <= 6) {
        return {block_kernel<Real>(kernel), block_kernel<Real>(SideBySide<K, 2>{kernel})};
    } else {
        return {block_kernel<Real>(kernel), block_kernel<Real>(kernel)};
    }
}

}  // namespace ferrodrop::detail
