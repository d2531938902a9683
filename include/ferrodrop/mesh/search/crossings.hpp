/// Finds faces that cross or touch, and components inside others, in N log N steps.
/// Two triangles are apart exactly when their projections on some axis do not overlap.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "ferrodrop/mesh/search/face_tree.hpp"
#include "ferrodrop/mesh/starts/components.hpp"

namespace ferrodrop::detail {

inline bool triangles_meet(const Mat3& a, const Mat3& b) {
    const double rounding = 1e-13 * std::max(largest_entry(a), largest_entry(b));
    const auto parts = [&](const Vec3& axis) {
        const Vec3 p = from_entries<Vec3>([&](int k) { return column_of(a, k).dot(axis); });
        const Vec3 q = from_entries<Vec3>([&](int k) { return column_of(b, k).dot(axis); });
        return std::max(p.minCoeff() - q.maxCoeff(), q.minCoeff() - p.maxCoeff()) >
               rounding * (std::abs(axis[0]) + std::abs(axis[1]) + std::abs(axis[2]));
    };
    const Vec3 m = triangle_side(a, 0).cross(triangle_side(a, 1));
    const Vec3 n = triangle_side(b, 0).cross(triangle_side(b, 1));
    // The axes within the planes come first: they part neighbours on a smooth surface.
    for (int k = 0; k < 3; ++k) {
        if (parts(m.cross(triangle_side(a, k))) || parts(n.cross(triangle_side(b, k)))) {
            return false;
        }
    }
    for (int k = 0; k < 9; ++k) {
        if (parts(triangle_side(a, k / 3).cross(triangle_side(b, k % 3)))) {
            return false;
        }
    }
    return !parts(m) && !parts(n);
}

/// Each corner moves 0.3 % of the way to the centre.
inline Mat3 shrunk(const Mat3& a) {
    const Vec3 sum = column_of(a, 0) + column_of(a, 1) + column_of(a, 2);
    return 0.997 * a + outer(sum, {0.001, 0.001, 0.001});
}

inline std::optional<std::array<Index, 2>> crossing_faces(const Surface& surface,
                                                          const FaceTree& tree) {
    // A face with no width to speak of is only a seam, and the faces along it are neighbours.
    std::vector<bool> seam(surface.faces.rows());
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        seam[f] = is_thinner(surface, f, 1e-5);
    }
    const std::vector<int> labels = connected_labels(surface, seam);
    std::array<Index, 2> pair{};
    const bool found = tree.any_pair([&](int f, int g) {
        if (seam[f] || seam[g]) {
            return false;
        }
        const Vec3 origin = at(surface.positions, surface.faces(f, 0));
        Mat3 a = face_corners(surface, f, origin);
        Mat3 b = face_corners(surface, g, origin);
        for (int k = 0; k < 9; ++k) {
            if (labels[surface.faces(f, k / 3)] == labels[surface.faces(g, k % 3)]) {
                // Neighbours touch by right. Shrunk a little, they meet only if they cross.
                a = shrunk(a);
                b = shrunk(b);
                break;
            }
        }
        pair = {std::min(f, g), std::max(f, g)};
        return triangles_meet(a, b);
    });
    return found ? std::optional(pair) : std::nullopt;
}

/// Calls visit(face, distance) for each face that a ray meets. `direction` has unit length.
template <std::invocable<int, double> Visit>
void for_each_hit(const Surface& surface, const FaceTree& tree, const Vec3& origin,
                  const Vec3& direction, const Visit& visit) {
    const auto on_ray = [&](const Bounds& box) {
        double enters = 0;
        double leaves = HUGE_VAL;
        for (int c = 0; c < 3; ++c) {
            const double low = (box.low[c] - origin[c]) / direction[c];
            const double high = (box.high[c] - origin[c]) / direction[c];
            enters = std::max(enters, std::min(low, high));
            leaves = std::min(leaves, std::max(low, high));
        }
        return enters <= leaves;
    };
    tree.for_each_face(on_ray, [&](int f) {
        // The ray hits if its direction is a positive combination of the corners.
        const Mat3 a = face_corners(surface, f, origin);
        const double volume = column_of(a, 0).dot(column_of(a, 1).cross(column_of(a, 2)));
        bool hit = true;
        double weights = 0;
        for (int k = 0; k < 3; ++k) {
            const double weight = direction.dot(column_of(a, k).cross(triangle_side(a, k)));
            hit = hit && (volume > 0 ? weight > 0 : weight < 0);
            weights += weight;
        }
        if (hit) {
            visit(f, volume / weights);
        }
    });
}

/// Whether the rays from a vertex cross the other components an odd number of times.
inline bool is_nested(const Surface& surface, const FaceTree& tree,
                      const std::vector<int>& components, int vertex) {
    // One ray may graze an edge, so three oblique ones vote.
    int votes = 0;
    for (const Vec3& direction : {Vec3(0.5377, 0.3188, 0.7806), Vec3(-0.8622, 0.4336, 0.2619),
                                  Vec3(0.1241, -0.7254, -0.6771)}) {
        int crossings = 0;
        for_each_hit(surface, tree, at(surface.positions, vertex), direction,
                     [&](int f, double /*distance*/) {
                         crossings += int{components[surface.faces(f, 0)] != components[vertex]};
                     });
        votes += crossings % 2;
    }
    return votes >= 2;
}

/// A face of a component that lies inside another, given that no faces cross.
inline std::optional<Index> nested_face(const Surface& surface, const FaceTree& tree) {
    const auto components = connected_labels(surface, std::vector(surface.faces.rows(), true));
    std::vector<bool> seen(components.size());
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        const int vertex = surface.faces(f, 0);
        if (seen[components[vertex]]) {
            continue;
        }
        seen[components[vertex]] = true;
        if (is_nested(surface, tree, components, vertex)) {
            return f;
        }
    }
    return std::nullopt;
}

}  // namespace ferrodrop::detail
