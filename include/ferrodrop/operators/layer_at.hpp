/// The integral of K(x, y) q(x) dS(x) at points y off the surface, however close to it.
#pragma once

#include <numeric>
#include <vector>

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
        near_row(mesh, kernel, targets[k]).add_to(values, jets, kernel.inputs);
    });
}

inline void require_finite_points(const Vectors& points) {
    if (!all_finite(points)) {
        throw InputError("a point has a coordinate that is not a finite number");
    }
}

}  // namespace detail

/// The result has a row for each point. The kernel sees a target normal of zero.
template <Kernel K, Summation S = DefaultSum>
Table layer_at(const Vectors& points, const TriangleMesh& mesh, const K& kernel,
               const Table& density, const S& summation = {}) {
    const Index sets = detail::count_densities(density, mesh.size(), K::inputs);
    detail::require_finite_points(points);
    if (points.rows() == 0) {
        return Table::Zero(0, sets * K::outputs);
    }
    const Cloud targets{points, Vectors::Zero(points.rows(), 3)};
    Table values = summation.prepare(kernel, detail::cloud_of(mesh),
                                     targets)(mesh.weights().asDiagonal() * density);
    detail::add_near_rule(values, points, mesh, detail::KernelMatrix(kernel), density);
    return values;
}

}  // namespace ferrodrop
