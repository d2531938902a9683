/// Generated triangle meshes.
#pragma once

#include <array>
#include <numbers>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop {
namespace detail {

FERRODROP_API Surface icosahedron();

FERRODROP_API Surface unit_icosphere(int level);

}  // namespace detail

/// The unit sphere with 10 * 4^level + 2 nodes: 642 at level 3, 2562 at level 4.
FERRODROP_API TriangleMesh icosphere(int level, Geometry geometry = Geometry::curved);

/// The icosphere stretched to the given semi-axes along x, y and z.
FERRODROP_API TriangleMesh ellipsoid(const Vec3& semi_axes, int level,
                                     Geometry geometry = Geometry::curved);

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
#include "ferrodrop/mesh/triangles/subdivide.hpp"

namespace ferrodrop {
namespace detail {

FERRODROP_API Surface icosahedron() {
    // The cyclic permutations of (0, +-1, +-phi); the faces are the triples of neighbours.
    std::vector<Vec3> points;
    for (int i = 0; i < 12; ++i) {
        Vec3 point = Vec3::Zero();
        point[(i / 4 + 1) % 3] = i % 2 == 0 ? 1 : -1;
        point[(i / 4 + 2) % 3] = i % 4 < 2 ? std::numbers::phi : -std::numbers::phi;
        points.push_back(point.normalized());
    }
    const auto adjacent = [&](int a, int b) { return points[a].dot(points[b]) > 0.4; };
    std::vector<std::array<int, 3>> triangles;
    for (int a = 0; a < 12; ++a) {
        for (int b = a + 1; b < 12; ++b) {
            for (int c = b + 1; c < 12; ++c) {
                if (adjacent(a, b) && adjacent(b, c) && adjacent(c, a)) {
                    triangles.push_back({a, b, c});
                }
            }
        }
    }
    return surface_from(points, triangles);
}

FERRODROP_API Surface unit_icosphere(int level) {
    if (level < 0 || level > 9) {
        throw InputError(text("the icosphere level must be 0 to 9, but is ", level));
    }
    Surface surface = icosahedron();
    for (int round = 0; round < level; ++round) {
        surface = subdivide(
            surface, std::vector<bool>(surface.faces.rows(), true), [&](int a, int b) -> Vec3 {
                return (at(surface.positions, a) + at(surface.positions, b)).normalized();
            });
    }
    return surface;
}

}  // namespace detail

FERRODROP_API TriangleMesh icosphere(int level, Geometry geometry) {
    return TriangleMesh(detail::unit_icosphere(level), geometry);
}

FERRODROP_API TriangleMesh ellipsoid(const Vec3& semi_axes, int level, Geometry geometry) {
    for (const double axis : semi_axes) {
        detail::require_positive(axis, "each semi-axis");
    }
    Surface surface = detail::unit_icosphere(level);
    surface.positions *= semi_axes.asDiagonal();
    return TriangleMesh(std::move(surface), geometry);
}

}  // namespace ferrodrop
#endif
