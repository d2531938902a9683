/// Rescales each drop about its centroid to the volume that it had at the start.
#pragma once

#include <cmath>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/moments.hpp"

namespace ferrodrop {

struct KeepVolume {
    template <Mesh M>
    M operator()(const M& mesh, Upkeep& upkeep) const {
        const std::vector<Moments> drops = drop_moments(mesh);
        std::vector<double> growth(drops.size());
        for (int d = 0; d < std::ssize(drops); ++d) {
            if (!(drops[d].volume > 0)) {
                throw RunError(detail::text("drop ", d, " has turned inside out at t = ",
                                            upkeep.time, "; use a shorter time step"));
            }
            growth[d] = std::cbrt(upkeep.origin(d).volume / drops[d].volume) - 1;
        }
        Vectors positions = mesh.positions();
        for (Index i = 0; i < mesh.size(); ++i) {
            const int d = mesh.drops().of_node[i];
            positions.row(i) += growth[d] * (at(positions, i) - drops[d].centroid);
        }
        return mesh.moved(positions);
    }
};

}  // namespace ferrodrop
