/// Turns any closed surface into a mesh that a run can start from.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <queue>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/remesh.hpp"
#include "ferrodrop/mesh/self_intersection.hpp"

namespace ferrodrop {

struct StartMesh {
    TriangleMesh mesh;
    /// What was changed, as sentences.
    std::vector<std::string> changes;
};

namespace detail {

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

/// The mesh, if its nodes sample a smooth surface well enough for the fits to find that surface.
inline std::optional<TriangleMesh> if_smooth(const Surface& surface) {
    try {
        TriangleMesh mesh(surface);
        for (Index i = 0; i < mesh.size(); ++i) {
            for (const int other : mesh.topology().ring(i)) {
                // No edge may leave the tangent plane by more than 35 degrees.
                const Vec3 edge = at(mesh.positions(), other) - at(mesh.positions(), i);
                if (std::abs(edge.normalized().dot(at(mesh.normals(), i))) > 0.575) {
                    return std::nullopt;
                }
            }
        }
        const double turn = largest_curvature(mesh).cwiseProduct(mesh.spacing()).maxCoeff();
        return quality(mesh) > 0.1 && turn < 1.2 ? std::optional(mesh) : std::nullopt;
    } catch (const MeshError&) {
        return std::nullopt;
    }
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

/// Remeshes as if each drop had started with `nodes` nodes.
inline TriangleMesh adapted(const TriangleMesh& mesh, Index nodes) {
    Upkeep upkeep{.origins = origins_of(mesh)};
    double radius = moments(mesh).radius();
    for (Origin& origin : upkeep.origins) {
        origin.nodes = nodes;
        radius = std::min(radius, Moments{.volume = origin.volume}.radius());
    }
    return Remesh{.min_edge = default_min_edge * radius,
                  .max_nodes = 8 * mesh.size() + default_max_nodes}(mesh, upkeep);
}

}  // namespace detail

/// A mesh that samples a smooth surface is kept, unless it has more than 16,000 nodes per drop.
/// One with needles, creases or too few nodes for its bends is taken as a polyhedron: it is
/// covered with regular triangles, and its creases are rounded over about three of them.
/// `nodes`, if given, is the density to remesh to, as the node count of a sphere.
/// @throws MeshError if the surface is not closed, or is too thin for that many nodes.
inline StartMesh usable_start(const Surface& input, std::optional<Index> nodes = {}) {
    Surface surface = input;
    orient_outward(surface);
    const Index given = surface.positions.rows();
    const Topology topology(surface.faces, given);
    const int drops = topology.drops().count;
    const std::optional<TriangleMesh> smooth = detail::if_smooth(surface);
    if (smooth && !nodes && given <= 16000 * drops) {
        return {*smooth, {}};
    }
    const Index wanted = nodes.value_or(smooth ? 2562 : 642);
    detail::require_positive(static_cast<double>(wanted), "the node count");
    if (smooth) {
        const TriangleMesh mesh = detail::adapted(*smooth, wanted);
        return {mesh, {detail::text("remeshed from ", given, " to ", mesh.size(), " nodes")}};
    }
    const double area = detail::flat_weights(surface.positions, topology).sum();
    const double edge = detail::covering_edge(area, 4 * wanted * drops);
    Surface round = detail::bisected(surface, edge);
    // Rounding draws nodes into sharp corners, so the triangles are evened out in between.
    for (int turn = 0; turn < 4; ++turn) {
        round = detail::rounded(detail::resampled(round, edge));
    }
    if (find_self_intersection(round)) {
        throw MeshError(detail::text("the surface has parts too thin for edges of ", edge,
                                     "; ask for more nodes, or give a smooth and regular mesh"));
    }
    const TriangleMesh mesh = detail::adapted(TriangleMesh(round), wanted);
    return {mesh,
            {detail::text("the mesh has needles, creases or too few nodes; remeshed from ", given,
                          " to ", mesh.size(), " nodes, and rounded features smaller than ",
                          3 * edge)}};
}

}  // namespace ferrodrop
