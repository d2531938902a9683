/// How far a triangle mesh is refined unless the user says otherwise.
#pragma once

#include <algorithm>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop {

/// The smallest edge, in units of R: the cut-off at tips, necks and gaps.
inline constexpr double default_min_edge = 0.025;
inline constexpr Index default_max_nodes = 40000;

namespace detail {

/// The mean curvature from which a tip depends on the cut-off. On a mesh that gains no nodes, half
/// the local spacing counts too, if it is larger.
inline double tip_onset(double min_edge, bool fixed_mesh, double spacing) {
    return 0.35 / std::max(min_edge, fixed_mesh ? spacing / 2 : 0);
}

template <Mesh M>
bool has_tip(const M& mesh, double min_edge, bool fixed_mesh) {
    const Scalars curvature = total_curvature(mesh);
    for (Index i = 0; i < mesh.size(); ++i) {
        if (curvature[i] > 2 * tip_onset(min_edge, fixed_mesh, mesh.spacing()[i])) {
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
