/// Rescales each drop to the volume that it had at the start, and records the correction in its
/// Origin.
#pragma once

#include <cmath>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"

namespace ferrodrop {

struct KeepVolume {
    static constexpr bool knows_ranks = true;
    static constexpr bool follows_solution = true;
    static constexpr bool carries_fields = true;

    template <Mesh M>
    M operator()(const M& mesh, Upkeep& upkeep) const {
        const std::vector<Moments> drops = drop_moments(mesh);
        if (upkeep.origins.size() > drops.size()) {
            throw InputError(detail::text("the Upkeep knows of ", upkeep.origins.size(),
                                          " drops, but the mesh has ", drops.size(),
                                          "; set its origins with origins_of(mesh)"));
        }
        std::vector<double> volumes(drops.size());
        for (int d = 0; d < std::ssize(drops); ++d) {
            if (!(drops[d].volume > 0)) {
                throw RunError(detail::text("drop ", d, " has turned inside out at t = ",
                                            upkeep.time, "; use a shorter time step"));
            }
            volumes[d] = upkeep.origin(d).volume;
            upkeep.origins[d].leak += 1 - drops[d].volume / upkeep.origins[d].volume;
        }
        return detail::with_volumes(mesh, volumes);
    }
};

}  // namespace ferrodrop
