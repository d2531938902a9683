/// Generated triangles that end on walls.
#pragma once

#include <vector>

#include "ferrodrop/mesh/common/cap_profile.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"

namespace ferrodrop {

/// The spherical cap that meets a wall at this angle, in radians, and has the volume of a sphere of
/// this radius. It stands on `walls[0]`, or else hangs from `walls[1]`, about the z axis. With both
/// it is the bridge between them whose meridian is a circular arc. It has about so many nodes, and
/// a run makes it as fine as a sphere that has them, and finer at its line.
/// @throws InputError if there is no such shape.
FERRODROP_API TriangleMesh triangle_cap(double angle, const WallEnds& walls = {0.0},
                                        double radius = 1, Index nodes = 642);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include <algorithm>
#include <cmath>
#include <numbers>

#include "ferrodrop/mesh/editing/closure.hpp"

namespace ferrodrop {

FERRODROP_API TriangleMesh triangle_cap(double angle, const WallEnds& walls, double radius,
                                        Index nodes) {
    using namespace detail;
    if (nodes < 40 || nodes > 3000000) {
        throw InputError(text("a cap must have 40 to 3 million nodes, not ", nodes));
    }
    const CapProfile profile(angle, walls, radius);
    const double girth = pi / 3 * (profile(0).first + 4 * profile(0.5).first + profile(1).first);
    constexpr double height = std::numbers::sqrt3 / 2;
    const long rows =
        std::max(4L, std::lround(std::sqrt(nodes * profile.length() / (height * girth))));
    const double edge = profile.length() / (height * rows);
    Patchwork work;
    NodeRow below;
    for (long k = 0; k <= rows; ++k) {
        const auto [r, z] = profile(1.0 * k / rows);
        const bool is_end = k % rows == 0;
        const bool wall = is_end && walls[k / rows].has_value();
        const long count =
            is_end && !wall ? 1 : std::max(wall ? 8L : 6L, std::lround(2 * pi * r / edge));
        NodeRow row;
        for (long n = 0; n < count; ++n) {
            row.places.push_back((n + 0.5 * (k % 2)) / count);
            const double turn = -2 * pi * row.places.back();
            row.nodes.push_back(work.add({r * std::cos(turn), r * std::sin(turn),
                                          is_end ? walls[k / rows].value_or(z) : z}));
        }
        if (k > 0) {
            stitch(work, below, row);
        }
        below = std::move(row);
    }
    return with_volumes(wetting_mesh(surface_from(work.points, work.faces)),
                        {4 * pi / 3 * std::pow(radius, 3)});
}

}  // namespace ferrodrop
#endif
