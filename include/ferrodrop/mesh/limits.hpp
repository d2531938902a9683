/// How far a triangle mesh is refined unless the user says otherwise.
#pragma once

#include <algorithm>
#include <vector>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/mesh/moments.hpp"

namespace ferrodrop {

/// The smallest edge, in units of R: the cut-off at tips, necks and gaps. On a drop whose radius is
/// less than R it is smaller in proportion.
inline constexpr double default_min_edge = 0.025;
inline constexpr Index default_max_nodes = 40000;

namespace detail {

/// The smallest edge at each node.
template <Mesh M>
Scalars smallest_edges(const M& mesh, double min_edge) {
    require_positive(min_edge, "the smallest edge");
    std::vector<double> edges;
    for (const Moments& drop : drop_moments(mesh)) {
        // Within a step the volume drifts a little, which must not move the cut-off of a unit drop.
        edges.push_back(min_edge * std::clamp(1.01 * drop.radius(), 1e-9, 1.0));
    }
    return PerDrop(edges).at_nodes(mesh.drops(), "the smallest edge");
}

/// The mean curvature from which a tip depends on the cut-off. On a mesh that gains no nodes, half
/// the local spacing counts too, if it is larger.
inline double tip_onset(double min_edge, bool fixed_mesh, double spacing) {
    return 0.35 / std::max(min_edge, fixed_mesh ? spacing / 2 : 0);
}

template <Mesh M>
bool has_tip(const M& mesh, double min_edge, bool fixed_mesh) {
    const Scalars curvature = total_curvature(mesh);
    const Scalars edges = smallest_edges(mesh, min_edge);
    for (Index i = 0; i < mesh.size(); ++i) {
        if (curvature[i] > 2 * tip_onset(edges[i], fixed_mesh, mesh.spacing()[i])) {
            return true;
        }
    }
    return false;
}

inline void check_node_limit(Index nodes, Index limit, double time) {
    if (nodes > limit) {
        throw NodeLimitError(
            text("at t = ", time, " the shape needs more than the limit of ", limit,
                 " nodes; raise the limit, the smallest edge or the split threshold"));
    }
}

}  // namespace detail
}  // namespace ferrodrop
