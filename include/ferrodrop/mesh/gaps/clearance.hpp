/// How near each node comes to a part of the surface that faces the other way.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "ferrodrop/mesh/search/neighbours.hpp"

namespace ferrodrop {

/// It may be infinite where nothing lies within two node spacings.
struct Clearance {
    /// Through the drop.
    Scalars thickness;
    /// Through the outer fluid.
    Scalars gap;
    /// The node on the other side of the gap, or -1. It may be left empty.
    std::vector<Index> across{};

    /// Takes in a distance that is positive through the outer fluid and negative through the drop.
    void note(Index node, Index other, double apart) {
        if (apart < 0) {
            thickness[node] = std::min(thickness[node], -apart);
        } else if (apart < gap[node]) {
            gap[node] = apart;
            across[node] = other;
        }
    }
};

/// The gap or neck at each node below which the quadrature fails. A Mesh may overload it.
template <Mesh M>
Scalars unresolved_widths(const M& mesh) {
    return mesh.spacing() / 4;
}

/// Whether its layers hold at points however near. A Mesh may overload it.
template <Mesh M>
bool resolves_any_gap(const M& mesh) {
    return detail::all_zero(unresolved_widths(mesh));
}

/// From the nodes within two spacings, or within `reach` if that is more.
template <Mesh M>
Clearance clearance_within(const M& mesh, double reach) {
    const Scalars far = Scalars::Constant(mesh.size(), std::numeric_limits<double>::infinity());
    Clearance clearance{far, far, std::vector<Index>(mesh.size(), -1)};
    const Neighbours neighbours(mesh);
    Scalars reaches = 2 * mesh.spacing();
    for (const LinePiece& piece : line_of(mesh)) {
        // A ridge has more edges across it than a gap has.
        reaches[piece.node] *= piece.strip > 0 ? 3 : 1;
    }
    detail::parallel_for(mesh.size(), 256, [&](Index i) {
        neighbours.for_each_facing(i, std::max(reaches[i], reach),
                                   [&](int j, const Facing& facing) {
                                       clearance.note(i, j, facing.distance(mesh.spacing()[j]));
                                   });
    });
    return clearance;
}

/// A Mesh that knows its surface between the nodes may overload it.
template <Mesh M>
Clearance clearance_of(const M& mesh) {
    return detail::remembered(mesh, [&] { return clearance_within(mesh, 0); });
}

}  // namespace ferrodrop
