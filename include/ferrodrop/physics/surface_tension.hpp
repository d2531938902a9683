/// The capillary load -gamma (k1 + k2), in two forms.
#pragma once

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/physics/load.hpp"

namespace ferrodrop {

/// Adds a tension that is uniform on each drop, with its load and its energy.
template <Mesh M>
void add_tension(Forcing& forcing, const M& mesh, const Scalars& tension) {
    forcing.load -= tension.cwiseProduct(total_curvature(mesh));
    forcing.tension += tension;
    for (Index i = 0, counted = counted_nodes(mesh); i < counted; ++i) {
        forcing.energy += tension[i] * mesh.weights()[i];
    }
}

struct SurfaceTension {
    /// In units of the reference tension.
    PerDrop gamma = 1;

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double /*time*/, WarmStarts& /*warm*/) const {
        for (const double value : gamma.values()) {
            detail::require_non_negative(value, "the surface tension");
        }
        add_tension(forcing, mesh, gamma.at_nodes(mesh.drops(), "the surface tension"));
    }
};

/// The paper's form, whose flow needs normals but no curvature.
template <Summation Sum = DefaultSum>
struct CurvatureFreeTension {
    PerDrop gamma = 1;
    Sum summation{};

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm_starts) const {
        SurfaceTension{gamma}.add_to(forcing, mesh, time, warm_starts);
        const Scalars tension = gamma.at_nodes(mesh.drops(), "the surface tension");
        forcing.load_in_flow -= tension.cwiseProduct(total_curvature(mesh));
        forcing.flow += single_layer(mesh, CapillaryKernel{}, summation) * tension / (8 * pi);
    }
};

CurvatureFreeTension() -> CurvatureFreeTension<>;
CurvatureFreeTension(PerDrop) -> CurvatureFreeTension<>;
template <Summation Sum>
CurvatureFreeTension(PerDrop, Sum) -> CurvatureFreeTension<Sum>;

}  // namespace ferrodrop
