/// What the search for steady states and their modes asks of a Mesh. One with an axis or a series
/// overloads these.
#pragma once

#include <optional>

#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop {

/// Whether it can only be symmetric about the z axis.
template <Mesh M>
bool keeps_axis(const M& /*mesh*/) {
    return false;
}

/// The largest share of its radius that a neck about that axis loses by this motion.
template <Mesh M>
double neck_rate(const M& /*mesh*/, const Vectors& /*motion*/) {
    return 0;
}

/// On a shape that is round about z, the part of f that goes as cos(n phi) and sin(n phi), if the
/// nodes lie in rings that tell it.
template <Mesh M>
std::optional<Scalars> azimuthal_part(const M& /*mesh*/, const Scalars& /*f*/, int /*n*/) {
    return std::nullopt;
}

/// The same surface, able to hold its modes up to this azimuthal number, or without one, all.
template <Mesh M>
M with_room_for_modes(const M& mesh, std::optional<int> /*max_n*/) {
    return mesh;
}

/// Whether moving its nodes can spoil it, so that it needs its policies after every move.
template <Mesh M>
bool wears_out(const M& /*mesh*/) {
    return true;
}

}  // namespace ferrodrop
