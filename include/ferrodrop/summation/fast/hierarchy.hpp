/// Nested skeletons on a tree: each is chosen among those of its children. Strengths go up and
/// values come down, as the multipole and local expansions of other fast multipole methods do.
#pragma once

#include <numeric>
#include <optional>
#include <vector>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/summation/fast/skeleton.hpp"

namespace ferrodrop::detail {

class Hierarchy {
public:
    Hierarchy(const Cloud& cloud, const SkeletonRule& rule)
        : tree_(&tree_of(cloud)),
          skeletons_(tree_->clusters.size()),
          spans_(tree_->clusters.size()),
          points_(0, point_columns<double>) {
        std::vector<std::vector<Index>> members(tree_->clusters.size());
        for (const auto& level : tree_->by_height) {
            parallel_for(std::ssize(level), 1, [&](Index i) {
                members[level[i]] = choose_members(level[i], cloud, members, rule);
            });
        }
        Index rows = 0;
        for (Index id = 0; id <= tree_->root(); ++id) {
            spans_[id] = {rows, std::ssize(members[id])};
            rows += padded(spans_[id].count);
        }
        points_ = Interleaved(rows, point_columns<double>);
        parallel_for(std::ssize(spans_), 16, [&](Index id) {
            place_points(points_, spans_[id], cloud, [&](Index i) { return members[id][i]; });
            if (skeletons_[id]) {
                number_by_rows(id, donors(id, members));
            }
        });
    }

    Index size() const { return std::ssize(tree_->order); }
    const Tree& tree() const { return *tree_; }
    /// The points that stand for each cluster, and their rows: none, if it has no skeleton.
    const Interleaved& points() const { return points_; }
    Span span(Index cluster) const { return spans_[cluster]; }
    const std::vector<Span>& spans() const { return spans_; }

    /// The strengths of all rows, from the columns of the cloud's that begin at `table`.
    Interleaved upward(const double* table, int columns) const {
        Interleaved strengths(points_.rows(), columns);
        for (const auto& level : tree_->by_height) {
            parallel_for(std::ssize(level), 8, [&](Index i) {
                if (skeletons_[level[i]]) {
                    gather(level[i], strengths);
                }
                each_point(level[i], columns, [&](Index row, Index point, int c) {
                    strengths.set(row, c, table[c * size() + point]);
                });
            });
        }
        return strengths;
    }

    /// Writes the columns of values at the cloud's points, from those of all rows.
    void downward(Interleaved values, double* table) const {
        for (Index height = std::ssize(tree_->by_height) - 1; height >= 0; --height) {
            const std::vector<Index>& level = tree_->by_height[height];
            parallel_for(std::ssize(level), 8, [&](Index i) {
                if (skeletons_[level[i]]) {
                    spread(level[i], values);
                }
                each_point(level[i], values.columns(), [&](Index row, Index point, int c) {
                    table[c * size() + point] = values(row, c);
                });
            });
        }
    }

private:
    /// The clusters among whose points a skeleton is chosen: the children, or for a link of a
    /// body's chain the nearest descendants that have points.
    std::vector<Index> donors(Index id, const std::vector<std::vector<Index>>& members) const {
        std::vector<Index> found = tree_->clusters[id].children;
        for (std::size_t k = 0; k < found.size() && tree_->clusters[id].children.size() == 1; ++k) {
            while (members[found[k]].empty()) {
                const std::vector<Index>& children = tree_->clusters[found[k]].children;
                found[k] = children.front();
                found.insert(found.end(), children.begin() + 1, children.end());
            }
        }
        return found;
    }

    std::vector<Index> choose_members(Index id, const Cloud& cloud,
                                      const std::vector<std::vector<Index>>& members,
                                      const SkeletonRule& rule) {
        const Cluster& cluster = tree_->clusters[id];
        if (cluster.height == 0) {
            const auto first = tree_->order.begin() + cluster.first;
            return {first, first + cluster.count};
        }
        if (cluster.horizon == 0) {
            return {};
        }
        std::vector<Index> candidates;
        for (const Index child : donors(id, members)) {
            if (members[child].empty()) {
                return {};
            }
            candidates.insert(candidates.end(), members[child].begin(), members[child].end());
        }
        skeletons_[id] = find_skeleton(cloud, candidates, cluster, rule);
        std::vector<Index> kept = skeletons_[id] ? skeletons_[id]->kept : std::vector<Index>{};
        for (Index& point : kept) {
            point = candidates[point];
        }
        return kept;
    }

    /// visit(row, point of the cloud, column), if the cluster stands for its points themselves.
    template <std::invocable<Index, Index, int> Visit>
    void each_point(Index id, int columns, const Visit& visit) const {
        const Cluster& cluster = tree_->clusters[id];
        for (int c = 0; c < columns && cluster.height == 0; ++c) {
            for (Index i = 0; i < cluster.count; ++i) {
                visit(spans_[id].first + i, tree_->order[cluster.first + i], c);
            }
        }
    }

    /// From here on, the skeleton's indices are rows and not candidates.
    void number_by_rows(Index id, const std::vector<Index>& from) {
        std::vector<Index> rows;
        for (const Index donor : from) {
            rows.resize(rows.size() + spans_[donor].count);
            std::iota(rows.end() - spans_[donor].count, rows.end(), spans_[donor].first);
        }
        for (auto* indices : {&skeletons_[id]->kept, &skeletons_[id]->dropped}) {
            for (Index& i : *indices) {
                i = rows[i];
            }
        }
    }

    void gather(Index id, Interleaved& strengths) const {
        const auto& [kept, dropped, weights] = *skeletons_[id];
        Scalars moved = Scalars::Zero(weights.rows());
        for (int c = 0; c < strengths.columns(); ++c) {
            for (Index i = 0; i < std::ssize(dropped); ++i) {
                moved[i] = strengths(dropped[i], c);
            }
            for (Index j = 0; j < std::ssize(kept); ++j) {
                const double own = strengths(kept[j], c);
                strengths.set(spans_[id].first + j, c,
                              own + inner_product(weights.data() + j * weights.rows(), moved.data(),
                                                  weights.rows()));
            }
        }
    }

    void spread(Index id, Interleaved& values) const {
        const auto& [kept, dropped, weights] = *skeletons_[id];
        Scalars known(weights.cols());
        Scalars interpolated(weights.rows());
        for (int c = 0; c < values.columns(); ++c) {
            const auto add = [&](const std::vector<Index>& rows, const Scalars& field) {
                for (Index i = 0; i < std::ssize(rows); ++i) {
                    values.set(rows[i], c, values(rows[i], c) + field[i]);
                }
            };
            for (Index j = 0; j < known.size(); ++j) {
                known[j] = values(spans_[id].first + j, c);
            }
            interpolated.setZero();
            subtract_columns(interpolated.data(), weights.data(), weights.rows(), known.data(),
                             known.size(), -1);
            add(kept, known);
            add(dropped, interpolated);
        }
    }

    const Tree* tree_;  ///< The cloud's memo owns it.
    std::vector<std::optional<Skeleton>> skeletons_;
    std::vector<Span> spans_;
    Interleaved points_;
};

}  // namespace ferrodrop::detail
