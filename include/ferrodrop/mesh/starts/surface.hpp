/// Triangles as plain arrays.
#pragma once

#include <array>
#include <functional>
#include <string>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

struct Surface {
    Vectors positions;
    Faces faces;
};

namespace strings {

/// A point, for a message.
inline std::string coordinates(const Vec3& x) {
    return text("(", x.x(), ", ", x.y(), ", ", x.z(), ")");
}

}  // namespace strings

namespace detail {

/// How messages point to a face or a vertex. A reader gives their places in the file.
struct SurfaceNames {
    std::function<std::string(Index)> face = [](Index f) { return text("face ", f); };
    std::function<std::string(Index)> vertex = [](Index i) { return text("vertex ", i); };
};

inline std::array<int, 3> corners(const Faces& faces, Index face) {
    return {faces(face, 0), faces(face, 1), faces(face, 2)};
}

inline std::array<Vec3, 3> corner_points(const Vectors& x, const std::array<int, 3>& nodes) {
    return {at(x, nodes[0]), at(x, nodes[1]), at(x, nodes[2])};
}

/// Twice a triangle's area, along its normal.
inline Vec3 doubled_area(const std::array<Vec3, 3>& points) {
    return (points[1] - points[0]).cross(points[2] - points[0]);
}

inline Vec3 doubled_area(const Vectors& x, const Faces& faces, Index face) {
    return doubled_area(corner_points(x, corners(faces, face)));
}

}  // namespace detail
}  // namespace ferrodrop
