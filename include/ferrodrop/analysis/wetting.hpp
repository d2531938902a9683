/// What is measured of contact lines.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/physics/model.hpp"

namespace ferrodrop {

struct WettedArea {
    double area = 0;
    /// In radians, at the mesh's own distance from the line. They are NaN without one.
    double least_angle = NAN, largest_angle = NAN;
};

/// Of all drops together.
template <Mesh M>
WettedArea wetted_area(const M& mesh) {
    WettedArea all;
    for (const LinePiece& piece : line_of(mesh)) {
        all = {all.area + piece.area, std::fmin(all.least_angle, piece.angle),
               std::fmax(all.largest_angle, piece.angle)};
    }
    return all;
}

/// A field's load is singular at a contact line, and the mesh misses a share of it that is about
/// the force on its last ring. This is the relative error of the shape that follows.
template <Mesh M>
double line_error(const M& mesh, const Solution& solution) {
    double error = 0;
    for (const LinePiece& piece : line_of(mesh)) {
        if (const Index i = piece.node; solution.maxwell_stress.rows() == mesh.size()) {
            const double load = at(solution.maxwell_stress, i).dot(at(mesh.normals(), i));
            error =
                std::max(error, 0.45 * std::abs(load) * mesh.spacing()[i] / solution.tension[i]);
        }
    }
    return error;
}

}  // namespace ferrodrop
