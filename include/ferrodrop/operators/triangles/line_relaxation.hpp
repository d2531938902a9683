/// What an implicit step leaves of a small shift of triangles that wet a wall. A stretched membrane
/// stands for the surface, with a local drag for the flow and another for the law of the line:
/// (drag/t + stiffness) h = drag/t h0 + a pressure that keeps the volume.
#pragma once

#include <functional>

#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/operators/smoothing.hpp"

namespace ferrodrop {

/// For each time t, about the map (1 - t J)^-1.
FERRODROP_API std::function<std::function<Vectors(const Vectors&)>(double)> line_relaxation(
    const TriangleMesh& mesh, const CapillaryFlow<TriangleMesh>& flow);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
#include <algorithm>
#include <cmath>

#include "ferrodrop/linear/conjugate_gradients.hpp"
#include "ferrodrop/mesh/triangles/calculus.hpp"

namespace ferrodrop {
namespace detail {

/// The force on each node per speed along its normal, over the tension.
inline Scalars membrane_drags(const TriangleMesh& mesh, const CapillaryFlow<TriangleMesh>& flow) {
    const Scalars to_line = line_distances(mesh);
    const std::vector<WallEnds> ends = wall_ends(mesh);
    Scalars drags = tabulate(mesh.size(), [&](Index i) {
        double height = HUGE_VAL;
        for (const std::optional<double>& wall : ends[mesh.drops().of_node[i]]) {
            height = wall ? std::min(height, std::abs(mesh.positions()(i, 2) - *wall)) : height;
        }
        // A wave of the number k has the mobility s/k, of which a wall leaves about (k height)^3/3.
        // This is the mean of the longest and the shortest wave.
        const auto mobility = [&](double length) {
            return length * std::min(1.0, std::pow(height / length, 3) / 3);
        };
        const double shortest = mesh.spacing()[i] / 2.5;
        const double longest =
            std::isfinite(to_line[i]) ? std::max(to_line[i], shortest) : shortest;
        return mesh.weights()[i] /
               (flow.ripple_speed[i] * std::sqrt(mobility(shortest) * mobility(longest)) + 1e-300);
    });
    const TriangleMesh steeper = mesh.moved(mesh.positions() + 1e-6 * swelling(mesh));
    const Scalars faster = flow.line_speeds(steeper) - flow.line_speeds(mesh);
    for (Index k = 0; const LinePiece& piece : contact_line(mesh)) {
        const double slope = faster[k] / (contact_line(steeper)[k].angle - piece.angle);
        drags[piece.node] =
            piece.length /
            (std::sin(piece.angle) * std::max(slope, 1e-9 * flow.ripple_speed[piece.node]) +
             1e-300);
        ++k;
    }
    return drags;
}

}  // namespace detail

FERRODROP_API std::function<std::function<Vectors(const Vectors&)>(double)> line_relaxation(
    const TriangleMesh& mesh, const CapillaryFlow<TriangleMesh>& flow) {
    using namespace detail;
    const Scalars is_free = on_free_drops(mesh);
    return [=, drags = membrane_drags(mesh, flow), steer = flow.steer, stiffness = Stiffness(mesh),
            speeds = Scalars(is_free.cwiseProduct(flow.ripple_speed))](double time) {
        const Scalars own = drags / time;
        const auto solve = [=,
                            diagonal = Scalars(own + stiffness.diagonal())](const Scalars& force) {
            return conjugate_gradients(
                [&](const Scalars& h) -> Scalars { return own.cwiseProduct(h) + stiffness(h); },
                diagonal, force);
        };
        const Scalars swollen = solve(mesh.weights());
        return [=, means = drop_means(mesh, swollen),
                smooth = Smoother(mesh, speeds, time)](const Vectors& shift) -> Vectors {
            const Scalars change = solve(-stiffness(dots(shift, mesh.normals())));
            const Scalars gained = drop_means(mesh, change);
            const Scalars heights = tabulate(mesh.size(), [&](Index i) {
                return (1 - is_free[i]) * (change[i] - gained[i] / means[i] * swollen[i]);
            });
            return smooth(shift) + steer(scaled(heights, mesh.normals()));
        };
    };
}

}  // namespace ferrodrop
#endif
