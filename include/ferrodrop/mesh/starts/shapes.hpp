/// Generated triangle meshes.
#pragma once

#include <array>
#include <map>
#include <numbers>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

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

/// An ellipsoid with 10 n^2 + 2 nodes, for a fineness between the levels: each edge of the
/// icosahedron is cut into n parts, so n = 8 is as fine as level 3.
FERRODROP_API TriangleMesh geodesic_ellipsoid(const Vec3& semi_axes, int parts);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/mesh/starts/subdivide.hpp"

namespace ferrodrop {
namespace detail {

FERRODROP_API Surface icosahedron() {
    // The cyclic permutations of (0, +-1, +-phi); the faces are the triples of neighbours.
    std::vector<Vec3> points;
    for (int i = 0; i < 12; ++i) {
        Vec3 point = Vec3::Zero();
        point[(i / 4 + 1) % 3] = i % 2 == 0 ? 1 : -1;
        point[(i / 4 + 2) % 3] = i % 4 < 2 ? std::numbers::phi : -std::numbers::phi;
        points.push_back(direction_of(point));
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
                return direction_of(at(surface.positions, a) + at(surface.positions, b));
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
    for (Index k = 0; k < surface.positions.size(); ++k) {
        surface.positions(k) *= semi_axes[k / surface.positions.rows()];
    }
    return TriangleMesh(std::move(surface), geometry);
}

FERRODROP_API TriangleMesh geodesic_ellipsoid(const Vec3& semi_axes, int parts) {
    for (const double axis : semi_axes) {
        detail::require_positive(axis, "each semi-axis");
    }
    if (parts < 1 || parts > 512) {
        throw InputError(detail::text("an edge must be cut into 1 to 512 parts, not ", parts));
    }
    using namespace detail;
    const Surface solid = icosahedron();
    std::map<std::array<int, 12>, int> known;
    std::vector<Vec3> points;
    std::vector<std::array<int, 3>> faces;
    for (Index f = 0; f < solid.faces.rows(); ++f) {
        const auto node = [&](int i, int j) {
            std::array<int, 12> shares{};
            Vec3 point(0, 0, 0);
            for (int c = 0; const int share : {i, j, parts - i - j}) {
                shares[solid.faces(f, c)] = share;
                // Sines of the angle between two corners space the nodes evenly on the sphere.
                point += std::sin(std::atan(2.0) * share / parts) *
                         at(solid.positions, solid.faces(f, c++));
            }
            const auto [entry, is_new] = known.try_emplace(shares, static_cast<int>(points.size()));
            if (is_new) {
                const Vec3 u = direction_of(point);
                points.push_back(from_entries<Vec3>([&](int c) { return u[c] * semi_axes[c]; }));
            }
            return entry->second;
        };
        for (int i = 0; i < parts; ++i) {
            for (int j = 0; i + j < parts; ++j) {
                faces.push_back({node(i, j), node(i + 1, j), node(i, j + 1)});
                if (i + j + 1 < parts) {
                    faces.push_back({node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)});
                }
            }
        }
    }
    return TriangleMesh(detail::surface_from(points, faces));
}

}  // namespace ferrodrop
#endif
