/// The sum over every pair of blocks, from which the SIMD summations are made.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "ferrodrop/summation/blocks/schedule.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop::detail {

/// True only if no two points coincide. Positions are compared by a hash.
inline bool has_distinct_points(const Cloud& cloud) {
    struct Answer {
        bool distinct;
    };
    const auto compare = [&cloud] {
        // An open hash table at most a quarter full, in which 0 marks a free place.
        std::vector<Index> table(std::bit_ceil<std::size_t>(4 * cloud.size() + 1));
        for (Index i = 0; i < cloud.size(); ++i) {
            std::uint64_t key = 0;
            for (int c = 0; c < 3; ++c) {
                // The shift merges -0 with 0, and points whose squared distance underflows.
                key += std::bit_cast<std::uint64_t>(cloud.positions()(i, c) + 1e-130);
                key = (key ^ (key >> 31)) * 0x9E3779B97F4A7C15;
            }
            const auto mark = static_cast<Index>(key | 1);
            std::size_t place = (key >> 32) & (table.size() - 1);
            for (; table[place] != 0; place = (place + 1) & (table.size() - 1)) {
                if (table[place] == mark) {
                    return Answer{false};
                }
            }
            table[place] = mark;
        }
        return Answer{true};
    };
    return cloud.memo().get(compare).distinct;
}

/// The values of all densities in `strengths`, from pass(kernel, its first column of strengths, its
/// first column of values).
template <std::invocable<const BlockKernel&, const double*, double*> Pass>
Table sum_in_passes(const PairLoops& loops, const Table& strengths, Index sources, Index targets,
                    const Pass& pass) {
    const int inputs = loops.single.inputs;
    Table values(targets, count_densities(strengths, sources, inputs) * loops.single.outputs);
    for (Index column = 0; column < strengths.cols();) {
        const bool fuse = column + loops.fused.inputs <= strengths.cols();
        const BlockKernel& kernel = fuse ? loops.fused : loops.single;
        pass(kernel, strengths.data() + column * sources,
             values.data() + column / inputs * loops.single.outputs * targets);
        column += kernel.inputs;
    }
    return values;
}

/// Cuts `count` rows into nearly equal blocks of at most about `size`.
inline std::vector<Span> cut_into_blocks(Index count, Index size) {
    const Index blocks = (count + size - 1) / size;
    std::vector<Span> spans;
    for (Index block = 0, first = 0; block < blocks; ++block) {
        const Index end = std::min(count, padded((block + 1) * count / blocks));
        spans.push_back({first, end - first});
        first = end;
    }
    return spans;
}

inline Schedule all_pairs(Index sources, Index targets, bool mutual) {
    constexpr Index width = Pack::width;
    Schedule schedule{{}, mutual};
    if (!mutual) {
        for (const Span home : cut_into_blocks(targets, 16 * width)) {
            schedule.tasks.push_back({home, {{0, sources}}});
        }
        return schedule;
    }
    const auto blocks = cut_into_blocks(targets, std::max<Index>(48 * width, targets / 256));
    // A task of several meetings needs fewer private rows. Single meetings, and last the blocks on
    // the diagonal at half the work, even out the threads.
    const Index count = std::ssize(blocks);
    constexpr Index together = 4;
    for (Index i = 0; i < count; ++i) {
        for (Index j = i + 2; j < count; j += together) {
            schedule.tasks.push_back(
                {blocks[i], {blocks.begin() + j, blocks.begin() + std::min(count, j + together)}});
        }
    }
    for (const Index offset : {1, 0}) {
        for (Index i = 0; i + offset < count; ++i) {
            schedule.tasks.push_back({blocks[i], {blocks[i + offset]}});
        }
    }
    return schedule;
}

/// The points are laid out once, for all the sums on a cloud.
inline std::shared_ptr<const Interleaved> shared_points(const Cloud& cloud) {
    return cloud.memo().get([&] {
        Interleaved points(cloud.size(), point_columns<double>);
        place_points(points, {0, cloud.size()}, cloud, std::identity{});
        return std::make_shared<const Interleaved>(std::move(points));
    });
}

class DirectSum {
public:
    /// `symmetric` allows one distance to serve both directions, where the clouds permit it.
    DirectSum(PairLoops loops, const Cloud& sources, const Cloud& targets, bool symmetric)
        : loops_(std::move(loops)),
          source_count_(sources.size()),
          target_count_(targets.size()),
          sources_(shared_points(sources)),
          targets_(shared_points(targets)),
          schedule_(all_pairs(sources.size(), targets.size(),
                              symmetric && sources.is(targets) && has_distinct_points(sources))) {}

    Table operator()(const Table& strengths) const {
        return sum_in_passes(loops_, strengths, source_count_, target_count_,
                             [&](const BlockKernel& kernel, const double* from, double* to) {
                                 pass(kernel, from, to);
                             });
    }

    /// From now on it gives one of `parts` terms that add up to the sum.
    void keep_share(int part, int parts) { schedule_.keep_share(part, parts); }

private:
    void pass(const BlockKernel& kernel, const double* from, double* to) const {
        Interleaved strengths(source_count_, kernel.inputs);
        for (int c = 0; c < kernel.inputs; ++c) {
            strengths.fill_column(c, from + c * source_count_, source_count_);
        }
        const auto sums = ScheduleRun(kernel, *sources_, strengths, *targets_)(schedule_);
        for (int c = 0; c < kernel.outputs; ++c) {
            sums.copy_column(c, to + c * target_count_, target_count_);
        }
    }

    PairLoops loops_;
    Index source_count_;
    Index target_count_;
    std::shared_ptr<const Interleaved> sources_;
    std::shared_ptr<const Interleaved> targets_;
    Schedule schedule_;
};

}  // namespace ferrodrop::detail
