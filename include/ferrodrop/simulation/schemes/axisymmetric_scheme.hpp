/// The default for axisymmetric surfaces: one tolerance sets the rings, the time step and the
/// solvers.
#pragma once

#include <algorithm>

#include "ferrodrop/integrator/implicit.hpp"
#include "ferrodrop/maintenance/keep_volume.hpp"
#include "ferrodrop/maintenance/space_rings.hpp"
#include "ferrodrop/maintenance/stop_at_contact.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_conversion.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_shapes.hpp"
#include "ferrodrop/operators/axisymmetric_layers.hpp"
#include "ferrodrop/simulation/loop/instances.hpp"

namespace ferrodrop {

struct AxisymmetricScheme {
    /// About the error of the shape, relative to its size, apart from that of the cut-off.
    double tolerance = SpaceRings{}.tolerance;
    /// The cut-off at tips, necks and gaps.
    double min_edge = default_ring_min_edge;
    Index max_nodes = SpaceRings{}.max_nodes;

    auto model(const Fluid& fluid, const AnyField& field) const {
        detail::require_positive(tolerance, "the tolerance of an axisymmetric surface");
        // Iterations cost little beside the matrices, and Newton's method takes differences.
        const Gmres solver{.tolerance = std::clamp(1e-3 * tolerance, 1e-13, 1e-10)};
        return Model{
            StokesFlow{fluid.lambda, WielandtDeflation{}, solver}, SurfaceTension{fluid.gamma},
            MagneticLoad{fluid.mu, fluid.bond, field, Magnetostatics{AdjointMethod{}, solver},
                         fluid.magnetisation.to_tolerance(tolerance)},
            TipCutoff{min_edge}};
    }

    KennedyCarpenter integrator() const {
        return {.tolerance = tolerance / 4, .tip_tolerance = cutoff_error(min_edge)};
    }

    auto maintenance() const {
        return Maintenance{SpaceRings{tolerance, min_edge, max_nodes}, KeepVolume{},
                           StopAtContact{min_edge}};
    }
};

template <>
struct DefaultScheme<AxisymmetricMesh> {
    using Type = AxisymmetricScheme;
};

FERRODROP_INSTANCES_FOR(AxisymmetricMesh, AxisymmetricScheme)

}  // namespace ferrodrop
