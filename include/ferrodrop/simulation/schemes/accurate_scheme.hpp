/// The default for triangles: curved geometry, error-controlled steps and adaptive remeshing.
#pragma once

#include "ferrodrop/integrator/switching.hpp"
#include "ferrodrop/maintenance/follow_shape.hpp"
#include "ferrodrop/maintenance/remesh.hpp"
#include "ferrodrop/simulation/loop/instances.hpp"

namespace ferrodrop {

struct AccurateScheme {
    /// The node-addition threshold, curvature times the root of a triangle's area. 0 keeps the
    /// node count.
    double split = 0.2;
    /// The cut-off at tips.
    double min_edge = default_min_edge;
    Index max_nodes = default_max_nodes;
    /// The error allowed in one step, as a fraction of the node spacing.
    double tolerance = SwitchingRungeKutta{}.tolerance;

    TriangleMesh prepare(const TriangleMesh& mesh) const { return mesh.with(Geometry::curved); }

    auto model(const Fluid& fluid, const AnyField& field) const {
        // Far below the error of the mesh and of a step. A very viscous drop deforms 1/lambda as
        // fast as a residual moves it.
        const double viscous = std::clamp(std::ranges::max(fluid.lambda.values()) / 100, 1.0, 1e4);
        const Gmres solver{.tolerance = std::min(1e-6, 1e-3 * tolerance) / viscous};
        // The load multiplies the residual of the field by the Bond number.
        const Gmres field_solver{.tolerance = solver.tolerance /
                                              std::clamp(fluid.bond / 30, 1.0, 1e4 / viscous)};
        const DefaultSum sum{.between_drops = std::min(tolerance, 1e-3)};
        return Model{StokesFlow{fluid.lambda, WielandtDeflation{}, solver, sum},
                     SurfaceTension{fluid.gamma},
                     MagneticLoad{fluid.mu, fluid.bond, field,
                                  Magnetostatics{AdjointMethod{}, field_solver, sum},
                                  fluid.magnetisation.to_tolerance(tolerance)},
                     TipCutoff{min_edge, split == 0}};
    }

    SwitchingRungeKutta integrator() const { return {.tolerance = tolerance}; }

    auto maintenance() const {
        return Maintenance{FollowShape{},
                           Remesh{.split = split, .min_edge = min_edge, .max_nodes = max_nodes},
                           KeepVolume{}, StopAtContact{min_edge}};
    }
};

template <>
struct DefaultScheme<TriangleMesh> {
    using Type = AccurateScheme;
};

FERRODROP_INSTANCES_FOR(TriangleMesh, AccurateScheme)

}  // namespace ferrodrop
