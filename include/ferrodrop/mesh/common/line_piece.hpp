/// Where a surface ends on a wall.
#pragma once

#include <array>
#include <cmath>
#include <optional>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop {

/// The z of the floor and of the ceiling on which a drop ends, if it does.
using WallEnds = std::array<std::optional<double>, 2>;

/// A piece of a contact line. On a surface of revolution it stands for a whole circle.
struct LinePiece {
    int drop;
    Vec3 position;
    /// Along the wall away from the drop, and from the wall into the fluid.
    Vec3 outward, up;
    /// Through the drop, and the distance from the line at which the mesh has that angle.
    double angle, distance;
    /// Its length, and its share of the wetted area.
    double length, area;
    /// The nearest node.
    Index node;
    /// The width of the strip whose load the line bears itself, if the node lies on it.
    double strip = 0;

    /// Along the surface and across the line, into the wall.
    Vec3 conormal() const { return std::cos(angle) * outward - std::sin(angle) * up; }
};

namespace detail {

/// 0 on a floor, and 1 on a ceiling.
inline int side_of(const LinePiece& piece) {
    return piece.up.z() > 0 ? 0 : 1;
}

/// A shift that adds volume to a drop and holds its lines, at a point with this normal.
inline Vec3 swelling_at(const Vec3& x, const Vec3& normal, const WallEnds& ends,
                        const Vec3& centroid) {
    const auto& [floor, ceiling] = ends;
    if (floor && ceiling) {
        return (x.z() - *floor) * (*ceiling - x.z()) * Vec3(normal.x(), normal.y(), 0);
    }
    if (floor || ceiling) {
        return {0, 0, x.z() - (floor ? *floor : *ceiling)};
    }
    return x - centroid;
}

}  // namespace detail
}  // namespace ferrodrop
