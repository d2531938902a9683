/// Keeps conical tips round. In the model a tip's curvature becomes infinite in a finite time. This
/// load is zero until the mean curvature k reaches k0, the most that the smallest edge resolves,
/// and then pushes inward with k0 (x^4 - 4 x + 3), x = k/k0. The surface thus stays smooth and
/// resolved, and the cut-off is part of the equations instead of an accident of the mesh.
#pragma once

#include "ferrodrop/mesh/limits.hpp"
#include "ferrodrop/physics/load.hpp"

namespace ferrodrop {

struct TipCutoff {
    double min_edge = default_min_edge;

    /// k0, the mean curvature at which the load sets in.
    double onset() const { return 0.25 / min_edge; }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double /*time*/, WarmStarts& /*warm*/) const {
        detail::require_positive(min_edge, "the smallest edge");
        const Scalars ratio = total_curvature(mesh) / (2 * onset());
        for (Index i = 0; i < mesh.size(); ++i) {
            if (const double x = ratio[i]; x > 1) {
                forcing.load[i] -= onset() * (x * x * x * x - 4 * x + 3);
                forcing.at_cutoff = true;
            }
        }
    }
};

}  // namespace ferrodrop
