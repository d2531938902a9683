/// How close triangles are to regular ones: the compactness, area over the sum of squared sides,
/// relative to a regular triangle's.
#pragma once

#include <array>
#include <numbers>

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {
namespace detail {

inline double squared_sides(const std::array<Vec3, 3>& points) {
    const auto& [a, b, c] = points;
    return (b - a).squaredNorm() + (c - b).squaredNorm() + (a - c).squaredNorm();
}

inline double quality_of(double twice_area, double squares) {
    return 2 * std::numbers::sqrt3 * twice_area / squares;
}

}  // namespace detail

/// The quality of the worst triangle.
FERRODROP_API double quality(const Vectors& positions, const Faces& faces);

inline double quality(const TriangleMesh& mesh) {
    return quality(mesh.positions(), mesh.faces());
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

FERRODROP_API double quality(const Vectors& positions, const Faces& faces) {
    const Scalars flaws = detail::tabulate(faces.rows(), 1024, [&](Index f) {
        const auto points = detail::corner_points(positions, detail::corners(faces, f));
        const double squares = detail::squared_sides(points);
        return squares > 0 ? -detail::quality_of(detail::doubled_area(points).norm(), squares) : 0;
    });
    return flaws.size() == 0 ? 1 : -flaws.maxCoeff();
}

}  // namespace ferrodrop
#endif
