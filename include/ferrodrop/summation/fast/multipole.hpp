/// The fast sum at one precision of the skeletons, and a measurement of its error.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "ferrodrop/summation/blocks/direct.hpp"
#include "ferrodrop/summation/fast/meetings.hpp"

namespace ferrodrop::detail {

/// Precisions come in rungs, so that kernels can share a cloud's skeletons. Rounding error in the
/// Cholesky factor sets the last one.
inline constexpr int last_rung = 12;
/// The rung without skeletons, on which every pair meets.
inline constexpr int bare_rung = -1;

inline const Hierarchy& hierarchy_of(const Cloud& cloud, int rung, bool with_normals) {
    struct Ladder {
        std::vector<Memo> rungs;
    };
    const Ladder& ladder =
        cloud.memo().get([] { return Ladder{std::vector<Memo>(2 * (last_rung - bare_rung + 1))}; });
    return ladder.rungs[2 * (rung - bare_rung) + (with_normals ? 1 : 0)].get([&] {
        // A skeleton costs its size squared per point, which must stay below the direct sum's N.
        const auto max_size = static_cast<Index>(3 * std::sqrt(cloud.size()));
        return Hierarchy(cloud, {std::pow(10.0, -1 - rung / 2.0), with_normals,
                                 rung == bare_rung ? 0 : std::max(Tree::leaf_size, max_size)});
    });
}

/// The same on every platform, and uniform in [-1, 1].
inline Table probe_table(Index rows, Index columns) {
    std::minstd_rand engine;
    engine.discard(10);
    Table table(rows, columns);
    std::generate_n(table.data(), table.size(),
                    [&engine] { return 2.0 * engine() / std::minstd_rand::max() - 1; });
    return table;
}

class Multipole {
public:
    Multipole(PairLoops loops, const Cloud& sources, const Cloud& targets, int rung,
              bool with_normals)
        : loops_(std::move(loops)),
          sources_(sources),
          targets_(targets),
          from_(hierarchy_of(sources, rung, with_normals)),
          to_(hierarchy_of(targets, rung, with_normals)),
          meetings_(Layout::of(from_), Layout::of(to_)),
          schedule_(meetings_.schedule(sources.is(targets) && has_distinct_points(sources))) {}

    Table operator()(const Table& strengths) const {
        return sum_in_passes(loops_, strengths, sources_.size(), targets_.size(),
                             [&](const BlockKernel& kernel, const double* in, double* out) {
                                 to_.downward(
                                     run(kernel, from_.upward(in, kernel.inputs), schedule_), out);
                             });
    }

    /// For a sum that has further sources: its steps are up, across and down.
    const Hierarchy& hierarchy() const { return to_; }
    Interleaved across(const BlockKernel& kernel, const Interleaved& strengths) const {
        return run(kernel, strengths, schedule_);
    }

    /// From now on it gives one of `parts` terms that add up to the sum.
    void keep_share(int part, int parts) { schedule_.keep_share(part, parts); }

    /// The kernel evaluations of one sum, over those of the direct sum.
    double share_of_pairs() const {
        double pairs = 0;
        for (const auto& [home, partners] : schedule_.tasks) {
            for (const Span partner : partners) {
                const bool twice = schedule_.mutual && partner.first != home.first;
                pairs += (twice ? 2.0 : 1.0) * home.count * partner.count;
            }
        }
        return pairs / sources_.size() / targets_.size();
    }

    /// The relative error for random strengths, as the root mean square over a sample of leaves.
    /// Each leaf is held to its own values, lest the large ones at a tip hide the rest.
    double measure_error() const {
        const BlockKernel& kernel = loops_.single;
        const std::vector<Index> sample = sample_leaves();
        const auto strengths = from_.upward(probe_strengths().data(), kernel.inputs);
        Table fast(targets_.size(), kernel.outputs);
        to_.downward(run(kernel, strengths, fast_at(sample)), fast.data());
        const auto exact = run(kernel, strengths, direct_at(sample));
        double sum = 0;
        for (const Index leaf : sample) {
            const Span rows = sampled_rows(leaf);
            double error = 0;
            double size = 0;
            for (Index i = 0; i < rows.count; ++i) {
                const Index point = to_.tree().order[to_.tree().clusters[leaf].first + i];
                for (int o = 0; o < kernel.outputs; ++o) {
                    error = std::hypot(error, fast(point, o) - exact(rows.first + i, o));
                    size = std::hypot(size, exact(rows.first + i, o));
                }
            }
            sum += error == 0 ? 0 : power<2>(error / size);
        }
        return std::sqrt(sum / std::ssize(sample));
    }

private:
    Interleaved run(const BlockKernel& kernel, const Interleaved& strengths,
                    const Schedule& schedule) const {
        return ScheduleRun(kernel, from_.points(), strengths, to_.points())(schedule);
    }

    /// Weaker where points crowd, as they are with quadrature weights.
    Table probe_strengths() const {
        const Tree& tree = from_.tree();
        Table strengths = probe_table(sources_.size(), loops_.single.inputs);
        const double whole = tree.clusters.back().radius;
        for (const Index leaf : tree.by_height[0]) {
            const Cluster& cluster = tree.clusters[leaf];
            const double weight = cluster.radius > 0 ? cluster.radius / whole : 1;
            for (Index i = cluster.first; i < cluster.first + cluster.count; ++i) {
                for (Index c = 0; c < strengths.cols(); ++c) {
                    strengths(tree.order[i], c) *= weight;
                }
            }
        }
        return strengths;
    }

    std::vector<Index> sample_leaves() const {
        const std::vector<Index>& leaves = to_.tree().by_height[0];
        const Index all = std::ssize(leaves);
        std::vector<Index> sample(std::min(all, std::clamp<Index>(all / 16, 12, 32)));
        for (Index i = 0; i < std::ssize(sample); ++i) {
            sample[i] = leaves[(2 * i + 1) * all / (2 * std::ssize(sample))];
        }
        return sample;
    }

    Span sampled_rows(Index leaf) const {
        return {to_.span(leaf).first, std::min<Index>(8, to_.span(leaf).count)};
    }

    /// The tasks on which the sampled rows depend.
    Schedule fast_at(const std::vector<Index>& sample) const {
        Schedule schedule;
        const auto& clusters = to_.tree().clusters;
        for (Index id = 0; id < std::ssize(clusters); ++id) {
            const Cluster& cluster = clusters[id];
            if (std::any_of(sample.begin(), sample.end(), [&](Index leaf) {
                    const Index offset = clusters[leaf].first - cluster.first;
                    return offset >= 0 && offset < cluster.count;
                })) {
                schedule.tasks.push_back(meetings_.task(id, false));
                if (cluster.height == 0) {
                    schedule.tasks.back().home = sampled_rows(id);
                }
            }
        }
        return schedule;
    }

    Schedule direct_at(const std::vector<Index>& sample) const {
        std::vector<Span> all_points;
        for (const Index leaf : from_.tree().by_height[0]) {
            all_points.push_back(from_.span(leaf));
        }
        Schedule schedule;
        for (const Index leaf : sample) {
            schedule.tasks.push_back({sampled_rows(leaf), all_points});
        }
        return schedule;
    }

    PairLoops loops_;
    Cloud sources_;  ///< The clouds own the hierarchies.
    Cloud targets_;
    const Hierarchy& from_;
    const Hierarchy& to_;
    Meetings meetings_;
    Schedule schedule_;
};

}  // namespace ferrodrop::detail
