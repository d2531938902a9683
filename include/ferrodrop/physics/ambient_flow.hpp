/// Puts the drops into a flow.
#pragma once

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/field/flows.hpp"
#include "ferrodrop/physics/load.hpp"

namespace ferrodrop {

template <Flow F>
struct AmbientFlow {
    F flow;

    Timing timing(double time) const { return detail::timing_of(flow, time); }

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& /*warm*/) const {
        for (Index i = 0; i < mesh.size(); ++i) {
            forcing.flow.row(i) += Vec3(flow(at(mesh.positions(), i), time));
        }
    }
};

template <Flow F>
AmbientFlow(F) -> AmbientFlow<F>;

}  // namespace ferrodrop
