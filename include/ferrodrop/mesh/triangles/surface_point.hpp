/// Puts a point on the smooth surface of a triangle mesh: the patches of the three corners of the
/// triangle beneath it, blended by its barycentric coordinates. That surface holds every node.
#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop::detail {

struct SurfacePoint {
    Vec3 position = Vec3::Zero();
    std::array<int, 3> corners{};
    Vec3 shares = Vec3::Zero();

    int nearest_corner() const {
        return corners[std::max_element(shares.data(), shares.data() + 3) - shares.data()];
    }
    bool is_inside() const { return shares[0] > 0 && shares[1] > 0 && shares[2] > 0; }

    double interpolate(const Scalars& f) const {
        return shares.dot(Vec3{f[corners[0]], f[corners[1]], f[corners[2]]});
    }
    Vec3 interpolate(const Vectors& f) const {
        return shares[0] * at(f, corners[0]) + shares[1] * at(f, corners[1]) +
               shares[2] * at(f, corners[2]);
    }
};

/// The point of a flat triangle that is nearest to `point`.
FERRODROP_API SurfacePoint nearest_on_triangle(const Vectors& x, const std::array<int, 3>& corners,
                                               const Vec3& point);

/// Walks over the triangles from `start`, a node nearby, so it never jumps to a facing sheet.
FERRODROP_API SurfacePoint nearest_on_faces(const Vectors& x, const Topology& topology,
                                            const Vec3& point, int start);

/// From a point on a flat triangle to the smooth surface.
FERRODROP_API Vec3 lifted(const TriangleMesh& mesh, const SurfacePoint& found);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API SurfacePoint nearest_on_triangle(const Vectors& x, const std::array<int, 3>& corners,
                                               const Vec3& point) {
    const std::array<Vec3, 3> arms{at(x, corners[0]) - point, at(x, corners[1]) - point,
                                   at(x, corners[2]) - point};
    const Vec3 normal = doubled_area(arms);
    SurfacePoint nearest{.corners = corners};
    for (int c = 0; c < 3; ++c) {
        nearest.shares[c] = normal.dot(arms[(c + 1) % 3].cross(arms[(c + 2) % 3]));
    }
    if (nearest.is_inside()) {
        nearest.shares =
            nearest.shares / (nearest.shares[0] + nearest.shares[1] + nearest.shares[2]);
    } else {
        double least = std::numeric_limits<double>::infinity();
        for (int c = 0; c < 3; ++c) {
            const Vec3 side = arms[(c + 1) % 3] - arms[c];
            const double along = std::clamp(-arms[c].dot(side) / side.squaredNorm(), 0.0, 1.0);
            if (const double distance = (arms[c] + along * side).squaredNorm(); distance < least) {
                least = distance;
                nearest.shares[c] = 1 - along;
                nearest.shares[(c + 1) % 3] = along;
                nearest.shares[(c + 2) % 3] = 0;
            }
        }
    }
    nearest.position = nearest.interpolate(x);
    return nearest;
}

FERRODROP_API SurfacePoint nearest_on_faces(const Vectors& x, const Topology& topology,
                                            const Vec3& point, int start) {
    SurfacePoint best{at(x, start), {start, start, start}, {1, 0, 0}};
    double least = (best.position - point).squaredNorm();
    const auto search_fan = [&](int node) {
        const auto ring = topology.ring(node);
        for (std::size_t k = 0; k < topology.corners().places(node).size(); ++k) {
            const SurfacePoint found =
                nearest_on_triangle(x, {node, ring[k], ring[(k + 1) % ring.size()]}, point);
            if (const double distance = (found.position - point).squaredNorm();
                distance < least * (1 - 1e-9)) {
                least = distance;
                best = found;
            }
        }
    };
    search_fan(start);
    // It has arrived when the point lies over the inside of a triangle, or comes no nearer.
    for (int hop = 0; hop < 100 && !best.is_inside(); ++hop) {
        const double before = least;
        for (const int corner : std::array(best.corners)) {
            search_fan(corner);
        }
        if (least == before) {
            break;
        }
    }
    return best;
}

FERRODROP_API Vec3 lifted(const TriangleMesh& mesh, const SurfacePoint& found) {
    Vec3 lift = Vec3::Zero();
    // The spread of the corners about the point vanishes at a node and is half an edge between two.
    double spread = 0;
    for (int c = 0; c < 3; ++c) {
        const Patch& patch = mesh.patch(found.corners[c]);
        lift += found.shares[c] * (patch.project(found.position) - found.position);
        spread += found.shares[c] * (patch.origin - found.position).norm();
    }
    // Only a patch that does not resolve its surroundings rises this far.
    return found.position + std::min(1.0, 0.4 * spread / (lift.norm() + 1e-300)) * lift;
}

}  // namespace ferrodrop::detail
#endif
