/// Keeps triangles regular and sized to the shape and to what acts on it, without changing the
/// shape.
#pragma once

#include <atomic>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/editing/quality.hpp"

namespace ferrodrop {

struct Remesh {
    static constexpr bool knows_ranks = true;
    static constexpr bool follows_solution = true;
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::resolves;

    /// The paper's node-addition threshold. 0 keeps the node count: nodes only slide and edges
    /// flip.
    double split = 0.2;
    double min_edge = default_min_edge;
    Index max_nodes = default_max_nodes;

    /// Returns the mesh itself while it is good enough.
    /// @throws NodeLimitError
    FERRODROP_API TriangleMesh operator()(TriangleMesh mesh, Upkeep& upkeep) const;

private:
    static constexpr int max_passes = 8;

    /// The edge length that it aims for at each node.
    FERRODROP_API Scalars sizes(const TriangleMesh& mesh, const Upkeep& upkeep,
                                const Scalars& rates) const;

    FERRODROP_API bool good_enough(const TriangleMesh& mesh, const Scalars& wanted) const;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/maintenance/triangles/remesher.hpp"
#include "ferrodrop/maintenance/triangles/sizing.hpp"

namespace ferrodrop {

FERRODROP_API TriangleMesh Remesh::operator()(TriangleMesh mesh, Upkeep& upkeep) const {
    detail::require_non_negative(split, "the split threshold");
    detail::require_positive(min_edge, "the smallest edge");
    const detail::DrivingRates rates(mesh, upkeep);
    // A start mesh may be far from good, and shows its curvature only as it improves.
    for (int round = upkeep.is_new() ? 6 : 2; round > 0; --round) {
        const Scalars wanted = sizes(mesh, upkeep, rates.on(mesh));
        // Ranks remesh when one process would. Each judges its own drops, since a copy lacks some
        // of its neighbours.
        if (!Context(mesh).team().any(!good_enough(mesh, wanted))) {
            break;
        }
        detail::Remesher remesher(
            {mesh.positions(), mesh.topology(), mesh.normals(), wanted, &mesh});
        for (int pass = 0; pass < max_passes && remesher.pass(split > 0); ++pass) {
            detail::check_node_limit(remesher.nodes(), max_nodes, upkeep.time);
        }
        mesh = mesh.reconnected(remesher.surface());
        upkeep.reconnected = true;
    }
    detail::check_node_limit(mesh.size(), max_nodes, upkeep.time);
    upkeep.at_cutoff = upkeep.at_cutoff || detail::has_tip(mesh, min_edge, split == 0);
    return mesh;
}

FERRODROP_API Scalars Remesh::sizes(const TriangleMesh& mesh, const Upkeep& upkeep,
                                    const Scalars& rates) const {
    Scalars wanted =
        detail::wanted_sizes(mesh, upkeep, split > 0 ? split : Remesh{}.split, min_edge, rates);
    if (split == 0) {
        detail::fit_to_node_count(wanted, mesh);
    }
    return wanted;
}

FERRODROP_API bool Remesh::good_enough(const TriangleMesh& mesh, const Scalars& wanted) const {
    const detail::RemeshLimits& limits = detail::tolerated;
    if (quality(mesh) < limits.quality) {
        return false;
    }
    if (split == 0) {
        return true;
    }
    const Topology& topology = mesh.topology();
    std::atomic<bool> good = true;
    const Scalars total = detail::tabulate(counted_nodes(mesh), 512, [&](Index a) {
        double sum = 0;
        for (const int b : topology.ring(a)) {
            const double stretch =
                2 * detail::distance(at(mesh.positions(), a), at(mesh.positions(), b)) /
                (wanted[a] + wanted[b]);
            if (stretch < limits.shortest || stretch > limits.longest) {
                good = false;
            }
            sum += stretch;
        }
        return sum;
    });
    detail::parallel_for(counted_nodes(mesh), 1024, [&](Index a) {
        for (const int b : topology.ring(a)) {
            const double mean =
                (total[a] + total[b]) / (topology.ring(a).size() + topology.ring(b).size());
            if (!(mean >= limits.densest && mean <= limits.sparsest)) {
                good = false;
            }
        }
    });
    return good;
}

}  // namespace ferrodrop
#endif
