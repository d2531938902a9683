/// How drops wet a wall.
#pragma once

#include <functional>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop {

/// What the law of a contact line knows of one place on it.
struct LinePlace {
    Vec3 position;
    double time;
    /// The id of the drop.
    int drop;
    /// Through the drop, in radians, and the distance from the line at which the surface has it.
    double angle, distance;
    /// The drop's viscosity ratio and its tension.
    double lambda, tension;
};

/// physics/flow/line_laws.hpp has the usual ones.
struct Wetting {
    /// Young's angle, in radians. It gives the wetted area its energy.
    double angle = pi / 2;
    /// The speed at which the line moves outward.
    std::function<double(const LinePlace&)> speed{};
    /// The surface is not resolved below this length, where the law takes its place.
    double slip_length = 0;
};

}  // namespace ferrodrop
