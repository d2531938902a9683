/// How far a triangle mesh is refined unless the user says otherwise.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"

namespace ferrodrop {

/// The smallest edge, in units of R: the cut-off at tips, necks and gaps. On a drop whose radius is
/// less than R it is smaller in proportion.
inline constexpr double default_min_edge = 0.025;
inline constexpr Index default_max_nodes = 40000;

/// The mean curvature from which a tip depends on the cut-off.
constexpr double tip_onset(double min_edge) {
    return 0.35 / min_edge;
}

/// About the relative error that the cut-off of a cone makes in the axes of a drop.
constexpr double cutoff_error(double min_edge) {
    return 20 * min_edge * min_edge;
}

/// What a part does with its `min_edge`. One that declares `static constexpr CutoffRole
/// cutoff_role` is given the value of the other parts of a Simulation, unless it has been given its
/// own.
enum class CutoffRole : std::uint8_t {
    /// It refines to that edge, or rounds tips for it. All such parts need the same value.
    resolves,
    /// It may have a larger value, to stop sooner.
    stops,
};

/// A neck or a sheet is at its cut-off once it is thinner than so many smallest edges.
inline constexpr double neck_edges = 2.5;

/// The share of `min_edge` down to which a Mesh can follow a neck. It may overload this.
template <Mesh M>
double finest_share(const M& /*mesh*/) {
    return 1;
}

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
    return tabulate(mesh.size(), [&](Index i) { return edges[mesh.drops().of_node[i]]; });
}

/// The length to which tips are rounded at each node: `min_edge` times the radius of the drop. On a
/// mesh that gains no nodes, half the local spacing counts too, if it is larger.
template <Mesh M>
Scalars tip_lengths(const M& mesh, double min_edge, bool fixed_mesh) {
    require_positive(min_edge, "the smallest edge");
    const std::vector<Moments> drops = drop_moments(mesh);
    return tabulate(mesh.size(), [&](Index i) {
        return std::max(min_edge * drops[mesh.drops().of_node[i]].radius(),
                        fixed_mesh ? mesh.spacing()[i] / 2 : 0);
    });
}

/// The mean curvature over that from which it depends on the cut-off.
template <Mesh M>
Scalars sharpness(const M& mesh, const Scalars& lengths) {
    const Scalars whole = total_curvature(mesh);
    Scalars curvature = away_from_line(mesh, whole);
    if constexpr (MayWet<M>) {
        // A wedge turns by less than this as the distance from its line grows e-fold. What is
        // sharper is a tip, and needs the cut-off there too.
        constexpr double wedge_turn = 0.3;
        const Scalars distances = line_distances(mesh);
        for (Index i = 0; i < mesh.size(); ++i) {
            curvature[i] = std::max(curvature[i], whole[i] - wedge_turn / (distances[i] + 1e-300));
        }
    }
    return tabulate(mesh.size(),
                    [&](Index i) { return curvature[i] / (2 * tip_onset(lengths[i])); });
}

template <Mesh M>
bool has_tip(const M& mesh, double min_edge, bool fixed_mesh) {
    return sharpness(mesh, tip_lengths(mesh, min_edge, fixed_mesh)).maxCoeff() > 1;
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
