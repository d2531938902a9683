/// Derivatives of values at the nodes, and their transfer between two meshes of one surface. These
/// forms need only the Mesh concept. A Mesh overloads those that it can do better.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"

namespace ferrodrop {

/// The surface divergence. That of a normal velocity v n is (k1 + k2) v.
template <Mesh M>
Scalars divergence(const M& mesh, const Vectors& vectors) {
    Scalars sum = Scalars::Zero(mesh.size());
    for (Index c = 0; c < 3; ++c) {
        const Vectors slope =
            mesh.gradient(detail::tabulate(vectors.rows(), [&](Index i) { return vectors(i, c); }));
        for (Index i = 0; i < mesh.size(); ++i) {
            sum[i] += slope(i, c);
        }
    }
    return sum;
}

/// The surface Laplacian.
template <Mesh M>
Scalars laplacian(const M& mesh, const Scalars& f) {
    return divergence(mesh, mesh.gradient(f));
}

/// The integral of f over each drop.
template <Mesh M>
Scalars drop_integrals(const M& mesh, const Scalars& f) {
    Scalars sums = Scalars::Zero(mesh.drops().count);
    for (Index i = 0; i < mesh.size(); ++i) {
        sums[mesh.drops().of_node[i]] += mesh.weights()[i] * f[i];
    }
    return sums;
}

/// The mean of f over the drop of each node.
template <Mesh M>
Scalars drop_means(const M& mesh, const Scalars& f) {
    const Scalars sums = drop_integrals(mesh, f);
    const Scalars areas = drop_integrals(mesh, Scalars(Scalars::Ones(mesh.size())));
    return detail::tabulate(mesh.size(), [&](Index i) {
        return sums[mesh.drops().of_node[i]] / areas[mesh.drops().of_node[i]];
    });
}

/// The largest value of f on each drop. A Mesh that knows f between its nodes may overload it.
template <Mesh M>
Scalars drop_maxima(const M& mesh, const Scalars& f) {
    Scalars most = Scalars::Constant(mesh.drops().count, -HUGE_VAL);
    for (Index i = 0; i < mesh.size(); ++i) {
        most[mesh.drops().of_node[i]] = std::max(most[mesh.drops().of_node[i]], f[i]);
    }
    return most;
}

/// The nearest values that the mesh can hold, if it has more nodes than degrees of freedom.
template <Mesh M>
Scalars representable(const M& /*mesh*/, const Scalars& f) {
    return f;
}

/// The part of f that changes from node to node: nearly all of a zigzag, and of a smooth f a share
/// that falls as the fourth power of the spacing. It is what the trapezoidal rule for the gradient
/// leaves unexplained of the differences to the neighbours.
template <Mesh M>
Scalars unresolved_part(const M& mesh, const Scalars& f) {
    const Vectors slopes = mesh.gradient(f);
    const auto& tree = detail::tree_of(mesh);
    return detail::tabulate(mesh.size(), 512, [&](Index i) {
        const double reach = 1.7 * mesh.spacing()[i];
        double sum = 0;
        double weights = 1e-3;
        tree.for_each_near(at(mesh.positions(), i), reach, [&](int j, const Vec3& offset) {
            if (j != i && mesh.drops().of_node[j] == mesh.drops().of_node[i]) {
                const double alike =
                    std::max(0.0, at(mesh.normals(), i).dot(at(mesh.normals(), j)));
                const double weight = alike * (1 - offset.squaredNorm() / (reach * reach));
                sum += weight * (f[i] - f[j] + offset.dot(at(slopes, i) + at(slopes, j)) / 2);
                weights += weight;
            }
        });
        return sum / (1.5 * weights);
    });
}

/// Roughly the inverse of 1 - spread Laplacian, as a preconditioner.
template <Mesh M>
LinearMap rough_diffusion(const M& mesh, const Scalars& spread) {
    const Scalars kept = detail::tabulate(mesh.size(), [&](Index i) {
        return 1 / (1 + 4 * spread[i] / std::pow(mesh.spacing()[i], 2));
    });
    return [kept](const Table& f) -> Table { return detail::scaled(kept, f); };
}

/// A coarser view of a mesh, which is as much finer in places as the mesh is, and stays the same
/// when that is moved. It serves the field inside a drop.
struct Landmarks {
    struct Mark {
        Index node;
        /// How far apart they are.
        int spacings;
    };
    /// Where there are local functions. A Mesh that is not refined in places needs none.
    std::vector<Mark> marks{};
    /// For each node, the one that leads its patch. A patch has one point in each layer of the
    /// quadrature over the volume. Without this list, each node is a patch.
    std::vector<int> patch{};
};

template <Mesh M>
Landmarks landmarks(const M& /*mesh*/) {
    return {};
}

namespace detail {

/// The node nearest to a point of the surface. One that faces away, across a gap or a neck, counts
/// as further off.
template <Mesh M>
Index counterpart(const M& mesh, const PointTree& tree, const Vec3& point, const Vec3& normal,
                  double spacing) {
    std::pair<double, Index> best{HUGE_VAL, -1};
    for (double reach = spacing; std::isfinite(reach); reach *= 2) {
        tree.for_each_near(point, reach, [&](int j, const Vec3& offset) {
            const double turn = (at(mesh.normals(), j) - normal).squaredNorm();
            best = std::min(best, {offset.squaredNorm() + std::pow(spacing * turn, 2), j});
        });
        if (best.first <= reach * reach) {
            break;
        }
    }
    return best.second;
}

}  // namespace detail

/// Values on `from`, at the nodes of `to`. Each comes from the Taylor series of second order at
/// the nearest old node, and may leave the range of the values around that node only a little.
template <Mesh M>
Scalars resampled(const M& from, const Scalars& f, const M& to) {
    const Vectors slopes = from.gradient(f);
    std::array<Vectors, 3> bends;
    for (Index c = 0; c < 3; ++c) {
        bends[c] =
            from.gradient(detail::tabulate(from.size(), [&](Index i) { return slopes(i, c); }));
    }
    const Lattice* const lattice = lattice_of(from);
    // A drop that merges across a face of a cell has moved by a vector of the lattice.
    const auto& tree = detail::images_of(from);
    return detail::tabulate(to.size(), 512, [&](Index k) {
        const Vec3 x = at(to.positions(), k);
        const Index i = detail::counterpart(from, tree, x, at(to.normals(), k), to.spacing()[k]);
        const Vec3 origin = at(from.positions(), i);
        const Vec3 d = detail::across(
            x - origin - (lattice != nullptr ? lattice->nearest(x - origin) : Vec3(0, 0, 0)),
            at(from.normals(), i));
        const Vec3 turn{at(bends[0], i).dot(d), at(bends[1], i).dot(d), at(bends[2], i).dot(d)};
        double low = f[i];
        double high = f[i];
        tree.for_each_near(origin, 1.5 * from.spacing()[i], [&](int j, const Vec3& /*offset*/) {
            low = std::min(low, f[j]);
            high = std::max(high, f[j]);
        });
        const double room = (high - low) / 4;
        return std::clamp(f[i] + d.dot(at(slopes, i) + turn / 2),
                          low > 0 ? std::max(low - room, low / 2) : low - room, high + room);
    });
}

}  // namespace ferrodrop
