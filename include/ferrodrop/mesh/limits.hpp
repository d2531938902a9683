/// How far a triangle mesh is refined unless the user says otherwise.
#pragma once

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// The smallest edge, in units of R: the cut-off at tips, necks and gaps.
inline constexpr double default_min_edge = 0.025;
inline constexpr Index default_max_nodes = 40000;

namespace detail {

inline void check_node_limit(Index nodes, Index limit, double time) {
    if (nodes > limit) {
        throw NodeLimitError(
            text("at t = ", time, " the shape needs more than the limit of ", limit,
                 " nodes; raise the limit, the smallest edge or the split threshold"));
    }
}

}  // namespace detail
}  // namespace ferrodrop
