/// Keeps conical tips round. In the model a tip's curvature becomes infinite in a finite time.
/// This load is zero until a mean curvature k reaches 0.35 over the smallest edge.
/// From then on the magnetic pull of that drop saturates, at a level that falls towards the
/// capillary pressure of the tip as the tip sharpens. The surface thus stays smooth and resolved,
/// and the cut-off is part of the equations instead of an accident of the mesh.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "ferrodrop/mesh/limits.hpp"
#include "ferrodrop/physics/load.hpp"

namespace ferrodrop {

struct TipCutoff {
    static constexpr bool comes_last = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::resolves;

    double min_edge = default_min_edge;

    /// For a mesh that gains no nodes: half the local spacing counts too, if it is larger.
    bool fixed_mesh = false;

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double /*time*/, WarmStarts& /*warm*/) const {
        const Scalars onset = detail::tip_onsets(mesh, min_edge, fixed_mesh);
        const Scalars excess = detail::tip_excess(mesh, onset);
        const std::vector<int>& drop = mesh.drops().of_node;
        std::vector<double> level(mesh.drops().count, std::numeric_limits<double>::infinity());
        for (Index i = 0; i < mesh.size(); ++i) {
            if (excess[i] > 0) {
                forcing.at_cutoff = true;
                level[drop[i]] =
                    std::min(level[drop[i]], 2 * onset[i] * (1 + std::pow(0.1 / excess[i], 2)));
            }
        }
        for (Index i = 0; i < mesh.size(); ++i) {
            forcing.load[i] -=
                beyond(forcing.magnetic_pull[i], level[drop[i]]) + onset[i] * resistance(excess[i]);
        }
    }

private:
    /// How much of the pull saturation takes away: nothing below 0.7 of the level.
    static double beyond(double pull, double level) {
        const double over = pull - 0.7 * level;
        return over > 0 ? over - 0.3 * level * std::tanh(over / (0.3 * level)) : 0;
    }

    /// A stiffer surface holds the tips that a flow, rather than the field, draws out.
    static double resistance(double excess) { return 6 * std::pow(std::max(0.0, excess - 0.3), 2); }
};

}  // namespace ferrodrop
