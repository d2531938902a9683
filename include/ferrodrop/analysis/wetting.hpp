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

    void add(double more, double angle) {
        *this = {area + more, std::fmin(least_angle, angle), std::fmax(largest_angle, angle)};
    }
};

/// Of all drops together.
template <Mesh M>
WettedArea wetted_area(const M& mesh) {
    WettedArea all;
    for (const LinePiece& piece : line_of(mesh)) {
        all.add(piece.area, piece.angle);
    }
    return all;
}

/// The same, with the angles that the law of the line sees. Under a field they are more exact.
template <Mesh M>
WettedArea wetted_area(const M& mesh, const Solution& solution) {
    WettedArea all;
    const Scalars turns = detail::line_turns(mesh, solution);
    for (Index k = 0; const LinePiece& piece : line_of(mesh)) {
        all.add(piece.area, piece.angle + turns[k++]);
    }
    return all;
}

/// A field's load is singular at a contact line, and the mesh misses a share of it. That is about
/// the force on a last ring, and far less where the line bears the load on its strip. This is the
/// relative error of the shape that follows.
template <Mesh M>
double line_error(const M& mesh, const Solution& solution) {
    double error = 0;
    for (const LinePiece& piece : line_of(mesh)) {
        if (const Index i = piece.node; solution.maxwell_stress.rows() == mesh.size()) {
            const double load = at(solution.maxwell_stress, i).dot(at(mesh.normals(), i));
            error = std::max(error, (piece.strip > 0 ? 0.02 : 0.45) * std::abs(load) *
                                        mesh.spacing()[i] / solution.tension[i]);
        }
    }
    return error;
}

}  // namespace ferrodrop
