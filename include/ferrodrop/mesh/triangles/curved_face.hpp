/// The six-node triangles that give a TriangleMesh its weights, as a surface between the nodes:
/// x(l) = sum of l_c x_c + 4 l_c l_(c+1) b_c, with barycentric l and the bulges b of the sides.
#pragma once

#include <algorithm>
#include <array>

#include "ferrodrop/core/pack.hpp"
#include "ferrodrop/mesh/triangles/surface_point.hpp"

namespace ferrodrop::detail {

struct CurvedFace {
    CurvedFace() = default;
    CurvedFace(const TriangleMesh& mesh, const std::array<int, 3>& nodes)
        : corners(corner_points(mesh.positions(), nodes)) {
        for (int c = 0; c < 3; ++c) {
            const int next = (c + 1) % 3;
            sides[c] = corners[next] - corners[c];
            bulges[c] =
                bulge(sides[c], at(mesh.normals(), nodes[c]), at(mesh.normals(), nodes[next]));
        }
    }

    /// One coordinate of the point with l_1 = s and l_2 = t, and its derivatives by s and t.
    template <Number T>
    std::array<T, 3> coordinate(int axis, T s, T t) const {
        const auto [a, b, c] =
            std::array{4 * bulges[0][axis], 4 * bulges[1][axis], 4 * bulges[2][axis]};
        const double first = sides[0][axis];
        const double last = sides[2][axis];
        const T u = 1 - s - t;
        return {corners[0][axis] + s * (first + u * a + t * b) + t * (u * c - last),
                first + (u - s) * a + t * (b - c), (u - t) * c + s * (b - a) - last};
    }

    Vec3 position(double s, double t) const {
        return {coordinate(0, s, t)[0], coordinate(1, s, t)[0], coordinate(2, s, t)[0]};
    }

    std::array<Vec3, 3> corners;
    std::array<Vec3, 3> sides;
    std::array<Vec3, 3> bulges;
};

/// The point of the curved surface beneath another point.
struct Foot {
    Vec3 position;
    Vec3 normal;
    /// Of the other point; negative inside the drop.
    double height = 0;
    int node = 0;
};

/// The search starts from a node nearby, and stays on its drop.
FERRODROP_API Foot foot_of(const TriangleMesh& mesh, const Vec3& point, int start);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API Foot foot_of(const TriangleMesh& mesh, const Vec3& point, int start) {
    SurfacePoint flat = nearest_on_faces(mesh.positions(), mesh.topology(), point, start);
    if (flat.corners[0] == flat.corners[1]) {
        const auto ring = mesh.topology().ring(start);
        flat.corners = {start, ring[0], ring[1]};
    }
    const CurvedFace face(mesh, flat.corners);
    Foot foot{.position = {}, .normal = {}, .node = flat.nearest_corner()};
    const double bend = std::max(0.0, mesh.curvatures()(foot.node, 0));
    double s = flat.shares[1];
    double t = flat.shares[2];
    for (int round = 0; round < 4; ++round) {
        const auto [x, y, z] = std::array{face.coordinate(0, s, t), face.coordinate(1, s, t),
                                          face.coordinate(2, s, t)};
        const Vec3 u{x[1], y[1], z[1]};
        const Vec3 v{x[2], y[2], z[2]};
        const Vec3 area = u.cross(v);
        foot.position = {x[0], y[0], z[0]};
        foot.normal = area.normalized();
        const Vec3 offset = point - foot.position;
        foot.height = offset.dot(foot.normal);
        // Gauss-Newton, shortened since a foot moves less than a point high above it.
        const Vec3 turned =
            area.cross(offset) / (area.squaredNorm() * (1 + bend * std::max(0.0, foot.height)));
        s += turned.dot(v);
        t -= turned.dot(u);
    }
    return foot;
}

}  // namespace ferrodrop::detail
#endif
