/// Covers a polyhedron, as CAD and marching cubes give it, with regular triangles.
#pragma once

#include <algorithm>
#include <cmath>
#include <queue>
#include <string>
#include <tuple>

#include "ferrodrop/maintenance/triangles/remesher.hpp"
#include "ferrodrop/mesh/gaps/self_intersection.hpp"

namespace ferrodrop::detail {

/// The sum of the doubled areas of the faces at each node, as vectors.
inline Vectors fan_areas(const Surface& surface) {
    Vectors areas = Vectors::Zero(surface.positions.rows(), 3);
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        const Vec3 area = doubled_area(surface.positions, surface.faces, f);
        for (int c = 0; c < 3; ++c) {
            areas.row(surface.faces(f, c)) += area;
        }
    }
    return areas;
}

/// Regular triangles of one size on the flat faces of a polyhedron.
inline Surface resampled(const Surface& surface, double edge) {
    const Topology topology(surface.faces, surface.positions.rows());
    const Vectors normals = fan_areas(surface).rowwise().normalized();
    const Scalars sizes = Scalars::Constant(normals.rows(), edge);
    Remesher remesher({surface.positions, topology, normals, sizes, nullptr});
    for (int pass = 0; pass < 30 && remesher.pass(true); ++pass) {
        if (remesher.nodes() > 4 * normals.rows()) {
            throw MeshError("the surface cannot be remeshed; give a more regular mesh");
        }
    }
    return remesher.surface();
}

/// Halves long edges, longest first, which leaves the polyhedron as it is. Flips between faces
/// that are flat to 10 degrees keep needles from being cut into ever more needles.
inline Surface bisected(const Surface& surface, double edge) {
    MeshEditor editor(surface.positions, Topology(surface.faces, surface.positions.rows()));
    std::priority_queue<std::tuple<double, int, int>> long_edges;
    const auto between = [&](int a, int b) -> Vec3 { return editor.point(b) - editor.point(a); };
    const auto note = [&](int a, int b) {
        if (const double length = between(a, b).norm(); length > edge) {
            long_edges.emplace(length, a, b);
        }
    };
    // Needles far narrower than the new triangles hold no feature that would survive.
    for (int round = 12; round >= 3; --round) {
        editor.for_each_edge([&](int a, int b) {
            if (between(a, b).norm() < std::ldexp(edge, -round) && editor.can_collapse(a, b)) {
                editor.collapse(a, b, editor.point(a));
            }
        });
    }
    editor.for_each_edge(note);
    while (!long_edges.empty()) {
        const auto [length, a, b] = long_edges.top();
        long_edges.pop();
        const int c = editor.left(a, b);
        const int d = editor.right(a, b);
        const auto normal = [&](int p, int q, int r) -> Vec3 {
            return between(p, q).cross(between(p, r)).normalized();
        };
        const Vec3 up = normal(a, b, c);
        const bool flat = std::min({up.dot(normal(b, a, d)), up.dot(normal(a, d, c)),
                                    up.dot(normal(b, c, d))}) > 0.985;
        if (flat && between(c, d).norm() < 0.9 * length && editor.can_flip(a, b)) {
            editor.flip(a, b);
            note(c, d);
        } else {
            const int middle = editor.split(a, b, (editor.point(a) + editor.point(b)) / 2);
            for (const int other : {a, b, c, d}) {
                note(middle, other);
            }
        }
    }
    return editor.surface();
}

/// Taubin's filter: a shrinking and a swelling step damp creases and keep what is resolved.
inline Surface rounded(Surface surface) {
    const Topology topology(surface.faces, surface.positions.rows());
    for (int step = 0; step < 30; ++step) {
        const Vectors before = surface.positions;
        for (Index i = 0; i < before.rows(); ++i) {
            Vec3 mean = Vec3::Zero();
            for (const int other : topology.ring(i)) {
                mean += at(before, other) / std::ssize(topology.ring(i));
            }
            surface.positions.row(i) += (step % 2 == 0 ? 0.6 : -0.6) * (mean - at(before, i));
        }
    }
    return surface;
}

/// Its creases are rounded over about three edges.
inline Surface covered(const Surface& polyhedron, double edge) {
    Surface round = bisected(polyhedron, edge);
    // Rounding draws nodes into sharp corners, so the triangles are evened out in between.
    for (int turn = 0; turn < 4; ++turn) {
        round = rounded(resampled(round, edge));
    }
    return round;
}

/// Where a face is nearest to one that faces it, through the drop or across a gap, in words.
inline std::string thinnest_place(const Surface& surface) {
    const FaceTree tree(surface);
    const auto normal = [&](Index f) -> Vec3 {
        return doubled_area(surface.positions, surface.faces, f).normalized();
    };
    double least = HUGE_VAL;
    std::string place = "it has very sharp edges";
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        const auto [a, b, c] = corner_points(surface.positions, corners(surface.faces, f));
        const Vec3 centre = (a + b + c) / 3;
        // Slightly oblique, so that the ray is parallel to no side of a box.
        const Vec3 out = (normal(f) + Vec3(1.3e-6, 2.9e-6, -1.7e-6)).normalized();
        for (const double side : {-1.0, 1.0}) {
            for_each_hit(surface, tree, centre, side * out, [&](int other, double distance) {
                if (distance < least && normal(other).dot(out) < -0.7) {
                    least = distance;
                    place = text(side < 0 ? "it is only " : "it has a gap of only ", distance,
                                 side < 0 ? " thick near " : " near ", coordinates(centre));
                }
            });
        }
    }
    return place;
}

}  // namespace ferrodrop::detail
