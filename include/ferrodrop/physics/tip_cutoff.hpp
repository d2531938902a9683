/// Keeps conical tips round. In the model a tip's curvature becomes infinite in a finite time.
/// This load is zero until a mean curvature k reaches k0, the most that the smallest edge resolves.
/// From then on the magnetic pull of that drop saturates, at a level that falls towards the
/// capillary pressure of the tip as the tip sharpens. The surface thus stays smooth and resolved,
/// and the cut-off is part of the equations instead of an accident of the mesh.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/limits.hpp"
#include "ferrodrop/physics/load.hpp"

namespace ferrodrop {

/// It must follow the MagneticLoad in a Model.
struct TipCutoff {
    double min_edge = default_min_edge;

    /// k0, the mean curvature at which the load sets in.
    double onset() const { return 0.35 / min_edge; }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double /*time*/, WarmStarts& /*warm*/) const {
        detail::require_positive(min_edge, "the smallest edge");
        const Scalars excess = (total_curvature(mesh).array() / (2 * onset()) - 1).max(0);
        const std::vector<int>& drop = mesh.drops().of_node;
        std::vector<double> sharpest(mesh.drops().count);
        for (Index i = 0; i < mesh.size(); ++i) {
            sharpest[drop[i]] = std::max(sharpest[drop[i]], excess[i]);
        }
        for (Index i = 0; i < mesh.size(); ++i) {
            if (sharpest[drop[i]] > 0) {
                forcing.at_cutoff = true;
                const double level = 2 * onset() * (1 + std::pow(0.1 / sharpest[drop[i]], 2));
                forcing.load[i] -= beyond(forcing.magnetic_pull[i], level) + resistance(excess[i]);
            }
        }
    }

private:
    /// How much of the pull saturation takes away: nothing below 0.7 of the level.
    static double beyond(double pull, double level) {
        const double over = pull - 0.7 * level;
        return over > 0 ? over - 0.3 * level * std::tanh(over / (0.3 * level)) : 0;
    }

    /// A stiffer surface holds the tips that a flow, rather than the field, draws out.
    double resistance(double excess) const {
        return 6 * onset() * std::pow(std::max(0.0, excess - 0.3), 2);
    }
};

}  // namespace ferrodrop
