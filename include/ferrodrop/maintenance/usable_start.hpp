/// Turns any closed surface into a mesh that a run can start from.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/remesh.hpp"
#include "ferrodrop/maintenance/stop_at_contact.hpp"
#include "ferrodrop/mesh/gaps/self_intersection.hpp"

namespace ferrodrop {

struct StartMesh {
    TriangleMesh mesh;
    /// What was changed, as sentences.
    std::vector<std::string> changes;
    /// If it was remeshed, the node count of a sphere that is as fine. Without it in the Origin, a
    /// run takes each drop's own count, and so refines a drop whose area is far above a sphere's.
    std::optional<Index> density{};
};

/// A mesh that samples a smooth surface is kept, unless it has more than 16,000 nodes per drop.
/// One with needles, creases or too few nodes for its bends is taken as a polyhedron: it is
/// covered with regular triangles, and its creases are rounded over about three of them.
/// Each drop keeps its volume and its centroid.
/// `nodes`, if given, is the density to remesh to, as the node count of a sphere.
/// @throws MeshError if the surface is not closed, or is too thin to be covered.
FERRODROP_API StartMesh usable_start(const Surface& input, std::optional<Index> nodes = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/maintenance/triangles/cover_polyhedron.hpp"

namespace ferrodrop {

namespace detail {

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

/// Gives each drop the volume and the centroid that it had.
inline TriangleMesh restored(const TriangleMesh& mesh, const std::vector<Moments>& before) {
    const std::vector<Moments> now = drop_moments(mesh);
    return mesh.moved(tabulate(mesh.size(), [&](Index i) -> Vec3 {
        const int d = mesh.drops().of_node[i];
        return before[d].centroid +
               before[d].radius() / now[d].radius() * (at(mesh.positions(), i) - now[d].centroid);
    }));
}

struct Adapted {
    TriangleMesh mesh;
    /// Whether a run with the default cut-off would stop at once, at a neck or a gap.
    bool too_narrow;
};

/// Remeshes as if each drop had started with `nodes` nodes, with the cut-off of a run.
inline Adapted adapted(const TriangleMesh& mesh, Index nodes, const std::vector<Moments>& drops) {
    const TriangleMesh unit = normalized(mesh);
    Upkeep upkeep{.origins = origins_of(unit)};
    for (Origin& origin : upkeep.origins) {
        origin.nodes = nodes;
    }
    const TriangleMesh fine =
        Remesh{.max_nodes = 8 * mesh.size() + default_max_nodes}(unit, upkeep);
    return {restored(fine, drops), thin_node(fine, default_min_edge) ||
                                       narrowest_gap(fine, default_min_edge, {}).margin() < 0};
}

/// Each drop is covered at its own size, with `cover` nodes. Empty if that is too coarse for it.
inline std::optional<Adapted> from_polyhedra(const Surface& surface, const Components& parts,
                                             Index cover, Index nodes) try {
    // A cover that changes a volume by more has lost the shape, too.
    constexpr double largest_change = 0.1;
    std::vector<Surface> covers;
    std::vector<Moments> drops;
    for (const Component& part : parts.list) {
        covers.push_back(covered(part_of(surface, part.faces), covering_edge(part.area, cover)));
        drops.push_back({part.volume, part.centroid});
        if (!(std::abs(components_of(covers.back()).list[0].volume / part.volume - 1) <
              largest_change)) {
            return std::nullopt;
        }
    }
    const Surface all = joined(covers);
    if (find_self_intersection(all)) {
        return std::nullopt;
    }
    Adapted result = adapted(TriangleMesh(all), nodes, drops);
    return find_self_intersection(result.mesh.surface()) ? std::nullopt : std::optional(result);
} catch (const MeshError&) {
    return std::nullopt;
} catch (const NodeLimitError&) {
    return std::nullopt;
}

/// Tries ever finer covers, until one keeps the thin parts.
inline StartMesh start_from_polyhedra(const Surface& surface, Index nodes) {
    constexpr Index finest_cover = 50'000;
    const Components parts = components_of(surface);
    const double area = std::ranges::max(parts.list, {}, &Component::area).area;
    std::optional<StartMesh> best;
    for (Index cover = 4 * nodes; cover == 4 * nodes || cover < finest_cover; cover *= 4) {
        if (const std::optional<Adapted> found = from_polyhedra(surface, parts, cover, nodes)) {
            best = {found->mesh,
                    {text("the mesh has needles, creases or too few nodes; remeshed from ",
                          surface.positions.rows(), " to ", found->mesh.size(),
                          " nodes, and rounded features smaller than ",
                          3 * covering_edge(area, cover))},
                    nodes};
            if (!found->too_narrow) {
                break;
            }
        }
    }
    if (!best) {
        throw MeshError(text("the surface cannot be covered with regular triangles, since ",
                             thinnest_place(surface), "; give a smooth and regular mesh of it"));
    }
    return *best;
}

}  // namespace detail

FERRODROP_API StartMesh usable_start(const Surface& input, std::optional<Index> nodes) {
    detail::require_positive(static_cast<double>(nodes.value_or(1)), "the node count");
    Surface surface = input;
    orient_outward(surface);
    const Index given = surface.positions.rows();
    const int drops = Topology(surface.faces, given).drops().count;
    const std::optional<TriangleMesh> smooth = detail::if_smooth(surface);
    if (!smooth) {
        return detail::start_from_polyhedra(surface, nodes.value_or(642));
    }
    if (!nodes && given <= 16000 * drops) {
        return {*smooth, {}};
    }
    const TriangleMesh mesh =
        detail::adapted(*smooth, nodes.value_or(2562), drop_moments(*smooth)).mesh;
    return {mesh,
            {detail::text("remeshed from ", given, " to ", mesh.size(), " nodes")},
            nodes.value_or(2562)};
}

}  // namespace ferrodrop
#endif
