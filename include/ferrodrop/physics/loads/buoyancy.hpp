/// The load of gravity, Bo d.x, with d the downward direction. It pulls on a drop with Bo V d.
#pragma once

#include <vector>

#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/physics/loads/load.hpp"

namespace ferrodrop {

struct Buoyancy {
    static constexpr bool is_steady = true;
    static constexpr bool knows_ranks = true;

    /// Bo = (rho_drop - rho_outer) g R^2/gamma: a drop sinks if it is positive.
    PerDrop bond = 0;
    Vec3 down = -Vec3::UnitZ();

    /// The energy is zero for a drop whose centroid is level with the origin.
    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double /*time*/, WarmStarts& /*warm*/) const {
        for (const double value : bond.values()) {
            detail::require_finite(value, "the gravitational Bond number");
        }
        detail::require_positive(down.norm(), "the length of the downward direction");
        const Scalars weight = bond.at_nodes(mesh.drops(), "the gravitational Bond number");
        if (weight.isZero(0)) {
            return;
        }
        const Vec3 direction = down.normalized();
        const std::vector<Moments> drops = drop_moments(mesh);
        const Context context(mesh, forcing);
        std::vector<double> energies(drops.size());
        for (Index i = 0; i < mesh.size(); ++i) {
            // A constant on a drop moves nothing, so depths count from its own centroid.
            const int d = mesh.drops().of_node[i];
            forcing.load[i] +=
                weight[i] * direction.dot(at(mesh.positions(), i) - drops[d].centroid);
            if (context.owns(i)) {
                energies[d] = -weight[i] * drops[d].volume * direction.dot(drops[d].centroid);
            }
        }
        for (const double energy : energies) {
            forcing.energy += energy;
        }
    }
};

}  // namespace ferrodrop
