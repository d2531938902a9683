/// Puts the drops into a flow.
#pragma once

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/field/flows.hpp"
#include "ferrodrop/mesh/moments.hpp"
#include "ferrodrop/physics/load.hpp"

namespace ferrodrop {

template <Flow F>
struct AmbientFlow {
    F flow;
    /// Whether the origin of the flow moves with the centroid of the drops, as under the feedback
    /// of a four-roll mill. Without it, an extensional flow sweeps away a drop that is slightly off
    /// centre.
    bool centred = false;

    Timing timing(double time) const { return detail::timing_of(flow, time); }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& /*warm*/) const {
        Vec3 origin = Vec3::Zero();
        if (centred) {
            detail::require_all_drops(mesh.drops(), "a centred flow");
            origin = moments(mesh).centroid;
        }
        for (Index i = 0; i < mesh.size(); ++i) {
            forcing.flow.row(i) += Vec3(flow(Vec3(at(mesh.positions(), i) - origin), time));
        }
    }
};

template <Flow F>
AmbientFlow(F) -> AmbientFlow<F>;

template <Flow F>
AmbientFlow(F, bool) -> AmbientFlow<F>;

}  // namespace ferrodrop
