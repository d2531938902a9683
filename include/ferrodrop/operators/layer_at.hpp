/// The integral of K(x, y) q(x) dS(x) at points y off the surface, however close to it.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "ferrodrop/mesh/starts/components.hpp"
#include "ferrodrop/operators/triangles/near_rule.hpp"
#include "ferrodrop/operators/triangles/node_sum.hpp"
#include "ferrodrop/summation/default_sum.hpp"

namespace ferrodrop {
namespace detail {

/// Each row is used at once: a fine grid has too many to keep.
inline void add_near_rule(Table& values, const Vectors& points, const TriangleMesh& mesh,
                          const KernelMatrix& kernel, const Table& density) {
    std::vector<int> nodes(mesh.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    const Table jets = jets_of(mesh, density, nodes);
    const std::vector<NearTarget> targets = near_targets(mesh, points);
    parallel_for(std::ssize(targets), 4, [&](Index k) {
        near_row(mesh, kernel, NearPatch(mesh, targets[k])).add_to(values, jets, kernel.inputs);
    });
}

inline void require_finite_points(const Vectors& points) {
    if (!all_finite(points)) {
        throw InputError("a point has a coordinate that is not a finite number");
    }
}

template <Mesh M>
void require_far_points(const Vectors& points, const M& mesh) {
    require_finite_points(points);
    const PointTree tree(points);
    for (Index i = 0; i < mesh.size(); ++i) {
        // A node may stand for a strip that is far longer than the spacing.
        const double cell = std::max(mesh.spacing()[i], mesh.weights()[i] / mesh.spacing()[i]);
        tree.for_each_near(
            at(mesh.positions(), i), NearTarget::reach * cell, [&](int row, const Vec3&) {
                throw InputError(
                    text("the point ", coordinates(at(points, row)),
                         " is too near the surface for a sum over its nodes; use a finer "
                         "mesh, or one that overloads layer_at, as triangles do"));
            });
    }
}

template <Mesh M, Kernel K, Summation S>
Table node_sum_at(const Vectors& points, const M& mesh, const K& kernel, const Table& density,
                  const S& summation) {
    const Index sets = count_densities(density, mesh.size(), K::inputs);
    require_finite_points(points);
    if (points.rows() == 0) {
        return Table::Zero(0, sets * K::outputs);
    }
    const Cloud targets{points, Vectors::Zero(points.rows(), 3)};
    return summation.prepare(kernel, sources_of(mesh), targets)(scaled(mesh.weights(), density));
}

}  // namespace detail

/// The result has a row for each point. The kernel sees a target normal of zero.
/// This is the sum over the nodes, so a Mesh overloads it to serve points near its surface.
/// @throws InputError for a point within two spacings of a node.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const M& mesh, const K& kernel, const Table& density,
               const S& summation = {}) {
    detail::require_far_points(points, mesh);
    return detail::node_sum_at(points, mesh, kernel, density, summation);
}

template <Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const TriangleMesh& mesh, const K& kernel,
               const Table& density, const S& summation = {}) {
    Table values = detail::node_sum_at(points, mesh, kernel, density, summation);
    if (points.rows() > 0) {
        detail::add_near_rule(values, points, mesh, detail::KernelMatrix(kernel), density);
    }
    return values;
}

/// Where a Probe takes its values. A Mesh whose `layer_at` comes close to the surface overloads it
/// to move the points that lie on it.
template <Mesh M>
Vectors off_surface(const M& /*mesh*/, Vectors points) {
    return points;
}

/// The share of a spacing within which `potential` extrapolates a hypersingular layer from further
/// out. Nearer than that, the kinks between the faces show.
inline double hypersingular_share(const TriangleMesh& /*mesh*/) {
    return 0.15;
}

/// A mesh for each drop, whose nodes keep their order.
inline std::vector<TriangleMesh> each_drop(const TriangleMesh& mesh) {
    if (mesh.drops().count == 1) {
        return {mesh};
    }
    std::vector<std::vector<Index>> faces(mesh.drops().count);
    for (Index f = 0; f < mesh.faces().rows(); ++f) {
        faces[mesh.drops().of_node[mesh.faces()(f, 0)]].push_back(f);
    }
    const Surface all = mesh.surface();
    std::vector<TriangleMesh> drops;
    for (const std::vector<Index>& own : faces) {
        const Surface part = detail::part_of(all, own);
        drops.emplace_back(part.positions,
                           Topology(part.faces, part.positions.rows(), mesh.topology().ending()),
                           mesh.geometry());
        drops.back() = drops.back().in(mesh.lattice());
    }
    return drops;
}

/// Moves the points within a share of a spacing of the surface to that distance, on their own side.
/// Those on it go inside.
inline Vectors off_surface(const TriangleMesh& mesh, Vectors points, double share = 1e-3) {
    detail::require_finite_points(points);
    for (const detail::NearTarget& target : detail::near_targets(mesh, points)) {
        if (target.distance < 1) {
            const detail::Foot foot = detail::foot_of(mesh, target.position, target.nearest);
            const double least = share * mesh.spacing()[foot.node];
            if (std::abs(foot.height) < least) {
                const double height =
                    foot.height > 1e-9 * mesh.spacing()[foot.node] ? least : -least;
                using namespace detail;
                put(points, target.row, target.position + (height - foot.height) * foot.normal);
            }
        }
    }
    return points;
}

}  // namespace ferrodrop
