/// What a model does for drops that wet its walls.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/physics/loads/load.hpp"

namespace ferrodrop::detail {

/// That of the wall on which a piece lies.
/// @throws InputError if there is none.
inline const Wetting& wetting_at(const std::vector<Wall>& walls, const LinePiece& piece) {
    for (const Wall& wall : walls) {
        if (wall.wetting && wall.wetting->speed &&
            std::abs(wall.distance(piece.position)) < on_wall) {
            return *wall.wetting;
        }
    }
    throw InputError(text("a drop ends at z = ", piece.position.z(),
                          ", where the model has no wall with a law of wetting"));
}

/// What the load on its own strip adds to the angle of each piece. A field's is singular there.
template <Mesh M>
Scalars line_turns(const M& mesh, const Forcing& forcing) {
    const std::vector<LinePiece> line = line_of(mesh);
    const Scalars rest = forcing.load + forcing.tension.cwiseProduct(total_curvature(mesh));
    const Scalars beside = beside_line(mesh, rest);
    Scalars turns = Scalars::Zero(mesh.size());
    for (const LinePiece& piece : line) {
        const Index i = piece.node;
        turns[i] =
            forcing.tension[i] > 0 ? piece.strip * (rest[i] - beside[i]) / forcing.tension[i] : 0;
    }
    // Its error differs from node to node, and would crinkle the line.
    turns = blurred_along_line(mesh, turns);
    return tabulate(std::ssize(line), [&](Index k) { return turns[line[k].node]; });
}

/// By the laws of the walls. `lambda` and `tension` are at the nodes.
template <Mesh M>
Scalars line_speeds(const M& mesh, const std::vector<Wall>& walls, const Scalars& lambda,
                    const Scalars& tension, const Scalars& turns, double time) {
    const std::vector<LinePiece> line = line_of(mesh);
    return tabulate(std::ssize(line), [&](Index k) {
        const LinePiece& piece = line[k];
        // A wedge has no law beyond these angles, which a stage of a step may pass.
        const double angle = std::clamp(piece.angle + turns[k], 0.01, pi - 0.01);
        return wetting_at(walls, piece)
            .speed({piece.position, time, mesh.drops().id(piece.drop), angle, piece.distance,
                    lambda[piece.node], tension[piece.node]});
    });
}

/// @throws InputError if a wetted wall slides, since the flow would then need the base.
template <Mesh M>
void require_resting_walls(const M& mesh, const Forcing& forcing) {
    for (const LinePiece& piece : line_of(mesh)) {
        if (piece.strip > 0 && at(forcing.flow, piece.node).norm() > 1e-6) {
            throw InputError(text("drop ", mesh.drops().id(piece.drop),
                                  " wets a wall that slides; only one at rest can be wetted"));
        }
    }
}

/// Whether there is a line, and its law moves it at no angle.
template <Mesh M>
bool is_pinned(const M& mesh, const std::vector<Wall>& walls) {
    return wets(mesh) && std::ranges::all_of(line_of(mesh), [&](const LinePiece& piece) {
               const auto speed = [&](double angle) {
                   return wetting_at(walls, piece)
                       .speed({piece.position, 0, mesh.drops().id(piece.drop), angle,
                               piece.distance, 1, 1});
               };
               return speed(0.01) == 0 && speed(pi - 0.01) == 0;
           });
}

/// -gamma cos(theta) times the wetted area.
template <Mesh M>
double wetting_energy(const M& mesh, const Forcing& forcing) {
    double energy = 0;
    for (const LinePiece& piece : line_of(mesh)) {
        energy -= forcing.tension[piece.node] * std::cos(wetting_at(forcing.walls, piece).angle) *
                  piece.area;
    }
    return energy;
}

/// Has `add(forcing, mesh)` apply a field's load to the surface with its bases, and keeps what acts
/// on the free part. The wall bears the rest.
template <MayWet M, std::invocable<Forcing&, const M&> Add>
void add_on_closed_surface(Forcing& forcing, const M& mesh, const Add& add) {
    if (forcing.field_echo) {
        throw InputError("a drop cannot wet a wall that has magnetic images");
    }
    const M whole = closed(mesh);
    Forcing own(whole.size());
    own.walls = forcing.walls;
    add(own, whole);
    const Index nodes = mesh.size();
    for (const auto part : {&Forcing::traction, &Forcing::maxwell_stress}) {
        if ((own.*part).size() > 0) {
            (forcing.*part).conservativeResizeLike(Vectors::Zero(nodes, 3));
            forcing.*part += (own.*part).topRows(nodes);
        }
    }
    forcing.load += own.load.head(nodes);
    forcing.magnetic_pull += own.magnetic_pull.head(nodes);
    forcing.field += own.field.topRows(nodes);
    forcing.energy += own.energy;
    forcing.moment += own.moment;
    forcing.saturation_error = std::max(forcing.saturation_error, own.saturation_error);
}

}  // namespace ferrodrop::detail
