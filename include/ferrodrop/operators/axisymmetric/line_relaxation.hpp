/// What an implicit step leaves of a small shift of drops of revolution that wet a wall. The wall
/// and the law of the line act on every scale down to the finest ring, so the Jacobian of the
/// capillary flow is built in full.
#pragma once

#include <functional>

#include "ferrodrop/core/products.hpp"
#include "ferrodrop/linear/dense/solve.hpp"
#include "ferrodrop/linear/dense_lu.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"
#include "ferrodrop/operators/smoothing.hpp"

namespace ferrodrop {

/// For each time t, the map (1 - t J)^-1.
FERRODROP_API std::function<std::function<Vectors(const Vectors&)>(double)> line_relaxation(
    const AxisymmetricMesh& mesh, const CapillaryFlow<AxisymmetricMesh>& flow);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {

FERRODROP_API std::function<std::function<Vectors(const Vectors&)>(double)> line_relaxation(
    const AxisymmetricMesh& mesh, const CapillaryFlow<AxisymmetricMesh>& flow) {
    using namespace detail;
    const Index rings = mesh.rings();
    const Mobility mobility = flow.mobility();
    const auto on_rings = [nodes = mesh.size()](const Table& field) {
        return RingValues(field.data(), nodes, field.cols() == 3).values;
    };
    const auto outward = [=](const Vectors& shift) {
        return on_rings(dots(shift, mesh.normals()));
    };
    const auto steered = [=](const Scalars& heights) {
        return flow.steer(scaled(ring_scalars(heights), mesh.normals()));
    };
    // By differences of the geometry, since the rings slide too, and near the line that changes
    // their curvature as much as the shift does.
    const Scalars speeds = flow.line_speeds(mesh);
    Table driven(2 * rings, rings);
    Table faster(speeds.size(), rings);
    for (Index k = 0; k < rings; ++k) {
        const double step = 1e-5 * mesh.spacing()[k * AxisymmetricMesh::longitudes];
        const AxisymmetricMesh near =
            mesh.moved(mesh.positions() + step * steered(Scalars::Unit(rings, k)));
        const Scalars load =
            flow.tension.cwiseProduct(total_curvature(mesh) - total_curvature(near)) / step;
        driven.col(k) = on_rings(mobility.driven(load));
        faster.col(k) = (flow.line_speeds(near) - speeds) / step;
    }
    Table solved = driven;
    if (mobility.system) {
        const auto reduced = [&](const Table& w) -> Table {
            return on_rings(mobility.system(ring_vectors(w)));
        };
        solved = solve_dense(matrix_of(reduced, 2 * rings, 2 * rings, 1), driven);
    }
    Table jacobian(rings, rings);
    for (Index k = 0; k < rings; ++k) {
        jacobian.col(k) = outward(
            with_line_speeds(mesh, mobility.recover(ring_vectors(solved.col(k))), faster.col(k)));
    }
    return [=](double time) {
        const Table added =
            solve_dense(Table::Identity(rings, rings) - time * jacobian, time * jacobian);
        return [=](const Vectors& shift) -> Vectors {
            return shift + steered(product(added, outward(shift)));
        };
    };
}

}  // namespace ferrodrop
#endif
