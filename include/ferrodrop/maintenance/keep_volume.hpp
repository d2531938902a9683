/// Rescales each drop about its centroid to the volume that it had at the start.
#pragma once

#include <cmath>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/moments.hpp"

namespace ferrodrop {

namespace detail {

inline Vec3 grown(const Vec3& x, const Vec3& centre, double growth) {
    return x + growth * (x - centre);
}

}  // namespace detail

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
        return mesh.moved(detail::tabulate(mesh.size(), [&](Index i) {
            const int d = mesh.drops().of_node[i];
            return detail::grown(at(mesh.positions(), i), drops[d].centroid, growth[d]);
        }));
    }
};

}  // namespace ferrodrop
