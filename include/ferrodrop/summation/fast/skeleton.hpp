/// The skeleton of a cluster: a few of its points, from which any far field can be interpolated to
/// the others. The transposed weights move the others' strengths onto the skeleton.
///
/// No kernel is involved. A field that is analytic in r and |r| extends, around a ball free of
/// sources, to the Lie ball, and such functions have the reproducing kernel
///     g(x, y) = (1 - 2 x.y + |x|^2 |y|^2)^(-3/2).
/// The factor 1 + n(x).n(y) adds their products with the normal. Pivoted Cholesky factorisation of
/// g picks the point with the largest bound on the error, until that bound is small everywhere.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ferrodrop/summation/blocks/pair_loops.hpp"
#include "ferrodrop/summation/fast/columns.hpp"
#include "ferrodrop/summation/fast/tree.hpp"

namespace ferrodrop::detail {

/// Indices are into the list of candidates.
struct Skeleton {
    std::vector<Index> kept;
    std::vector<Index> dropped;
    /// field(dropped) = weights * field(kept). Rows of zeros fill the last pack.
    Table weights;
};

struct SkeletonRule {
    double precision;   ///< The bound on the error, for a field of unit norm.
    bool with_normals;  ///< Whether the field may depend on the normal.
    Index max_size;
};

/// The columns of g between the candidates of one cluster.
class FarFieldGram {
public:
    FarFieldGram(const Cloud& cloud, const std::vector<Index>& candidates, const Cluster& cluster,
                 const SkeletonRule& rule)
        : points_(std::ssize(candidates), 6) {
        // A double layer on a smooth patch is only as large as the turn of its normals, so that
        // is the scale on which they matter.
        const Vec3 some_normal = at(cloud.normals(), candidates.front());
        double turn = some_normal.norm() / 100;
        for (const Index point : candidates) {
            turn = std::max(turn, (at(cloud.normals(), point) - some_normal).norm());
        }
        const double per_length = cluster.radius > 0 ? 1 / cluster.horizon : 0;
        const double per_normal = rule.with_normals && turn > 0 ? 1 / turn : 0;
        for (Index row = 0; row < points_.rows(); ++row) {
            const Index point = candidates[std::min(row, std::ssize(candidates) - 1)];
            for (int c = 0; c < 3; ++c) {
                points_.set(row, c, per_length * (cloud.positions()(point, c) - cluster.centre[c]));
                points_.set(row, 3 + c, per_normal * (cloud.normals()(point, c) - some_normal[c]));
            }
        }
    }

    /// The last candidate is repeated to fill a pack.
    Index rows() const { return points_.rows(); }

    /// Writes that column, or the diagonal.
    [[gnu::flatten]] void write(std::optional<Index> column, double* to) const {
        auto fixed = in_every_lane<6>(points_.group(0), column.value_or(0));
        for (Index row = 0; row < rows(); row += Pack::width) {
            auto a = in_lanes<6>(points_.group(row), 0);
            (column ? entry(a, fixed) : entry(a, a)).store(to + row);
        }
    }

private:
    static Pack entry(const Tuple<Pack, 6>& a, const Tuple<Pack, 6>& b) {
        const auto inner = [](const Tuple<Pack, 6>& u, const Tuple<Pack, 6>& v, int c) {
            return u[c] * v[c] + u[c + 1] * v[c + 1] + u[c + 2] * v[c + 2];
        };
        return (1 + inner(a, b, 3)) *
               inverse_sqrt<3>(1 - 2 * inner(a, b, 0) + inner(a, a, 0) * inner(b, b, 0));
    }

    Interleaved points_;
};

/// Solves weights * L(kept) = L(dropped) for the Cholesky factor L, whose kept rows are triangular.
inline Table interpolation_weights(const Table& factor, const Skeleton& skeleton) {
    const Index size = std::ssize(skeleton.kept);
    Table weights = Table::Zero(padded(std::ssize(skeleton.dropped)), size);
    Scalars below(size);
    for (Index j = size - 1; j >= 0; --j) {
        for (Index i = 0; i < std::ssize(skeleton.dropped); ++i) {
            weights(i, j) = factor(skeleton.dropped[i], j);
        }
        for (Index i = j; i < size; ++i) {
            below[i] = factor(skeleton.kept[i], j);
        }
        double* const column = weights.data() + j * weights.rows();
        subtract_columns(column, column + weights.rows(), weights.rows(), below.data() + j + 1,
                         size - j - 1, 1 / below[j]);
    }
    return weights;
}

/// Nothing, if more than `max_size` points would be needed.
inline std::optional<Skeleton> find_skeleton(const Cloud& cloud,
                                             const std::vector<Index>& candidates,
                                             const Cluster& cluster, const SkeletonRule& rule) {
    const Index count = std::ssize(candidates);
    const FarFieldGram gram(cloud, candidates, cluster, rule);
    const Index rows = gram.rows();
    Scalars error(rows);  // squared
    gram.write(std::nullopt, error.data());
    std::fill(error.data() + count, error.data() + rows, 0.0);
    Table factor(rows, std::min(count, rule.max_size));
    Scalars pivot_row(factor.cols());
    std::vector<bool> is_kept(count);
    Skeleton skeleton;
    for (Index j = 0; j < count; ++j) {
        const double largest = error.maxCoeff();
        if (largest <= rule.precision * rule.precision) {
            break;
        }
        if (j == rule.max_size) {
            return std::nullopt;
        }
        const Index pivot = std::find(error.data(), error.data() + count, largest) - error.data();
        for (Index i = 0; i < j; ++i) {
            pivot_row[i] = factor(pivot, i);
        }
        gram.write(pivot, &factor(0, j));
        subtract_columns(&factor(0, j), factor.data(), rows, pivot_row.data(), j,
                         1 / std::sqrt(largest));
        factor(pivot, j) = std::sqrt(largest);
        for (Index row = 0; row < rows; row += Pack::width) {
            const Pack entry = Pack::load(&factor(row, j));
            (Pack::load(&error[row]) - entry * entry).store(&error[row]);
        }
        error[pivot] = 0;
        is_kept[pivot] = true;
        skeleton.kept.push_back(pivot);
    }
    for (Index i = 0; i < count; ++i) {
        if (!is_kept[i]) {
            skeleton.dropped.push_back(i);
        }
    }
    skeleton.weights = interpolation_weights(factor, skeleton);
    return skeleton;
}

}  // namespace ferrodrop::detail
