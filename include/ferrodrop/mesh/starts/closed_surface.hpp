/// Checks that vertices and faces are a closed manifold surface, and winds it outward.
#pragma once

#include <algorithm>
#include <utility>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/mesh/starts/surface.hpp"

namespace ferrodrop {

/// Winds every component outward and returns how many faces it turned.
/// @throws MeshError if the surface is open, not manifold, one-sided or not finite.
FERRODROP_API Index orient_outward(Surface& surface, const detail::SurfaceNames& names = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/mesh/starts/manifold.hpp"

namespace ferrodrop {

FERRODROP_API Index orient_outward(Surface& surface, const detail::SurfaceNames& names) {
    detail::check_entries(surface);
    const auto twins = detail::twin_sides(surface.faces, names);
    detail::check_fans(surface, twins, names);
    const auto turn = detail::faces_to_turn(surface, twins, names);
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        if (turn[f]) {
            std::swap(surface.faces(f, 1), surface.faces(f, 2));
        }
    }
    return std::count(turn.begin(), turn.end(), true);
}

}  // namespace ferrodrop
#endif
