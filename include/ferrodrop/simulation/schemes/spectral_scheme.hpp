/// The default for spectral surfaces: one tolerance sets the degree, the quadrature, the time step
/// and the solvers.
#pragma once

#include <algorithm>

#include "ferrodrop/integrator/runge_kutta.hpp"
#include "ferrodrop/maintenance/adapt_degree.hpp"
#include "ferrodrop/maintenance/reparametrize.hpp"
#include "ferrodrop/simulation/loop/instances.hpp"

namespace ferrodrop {

struct SpectralScheme {
    /// About the error of the shape, relative to its size.
    double tolerance = 1e-6;
    int min_degree = AdaptDegree{}.min_degree;
    int max_degree = AdaptDegree{}.max_degree;
    int spare_degrees = 0;

    auto model(const Fluid& fluid, const AnyField& field) const {
        detail::require_positive(tolerance, "the tolerance of a spectral surface");
        const Gmres solver{.tolerance = std::clamp(1e-3 * tolerance, 1e-13, 1e-7)};
        return Model{
            StokesFlow{fluid.lambda, WielandtDeflation{}, solver}, SurfaceTension{fluid.gamma},
            MagneticLoad{fluid.mu, fluid.bond, field, Magnetostatics{AdjointMethod{}, solver},
                         fluid.magnetisation.to_tolerance(tolerance)}};
    }

    /// The noise of a step at its stability limit must stay below the tail that raises the degree.
    /// With steps looser than 1e-5 the degree falls behind a tip, and the run slips through a cone.
    DormandPrince integrator() const { return {.tolerance = std::min(tolerance, 1e-5)}; }

    auto maintenance() const {
        return Maintenance{Reparametrize{tolerance},
                           AdaptDegree{.tolerance = tolerance,
                                       .min_degree = min_degree,
                                       .max_degree = max_degree,
                                       .spare_degrees = spare_degrees},
                           KeepVolume{}};
    }
};

template <>
struct DefaultScheme<SpectralMesh> {
    using Type = SpectralScheme;
};

FERRODROP_INSTANCES_FOR(SpectralMesh, SpectralScheme)

}  // namespace ferrodrop
