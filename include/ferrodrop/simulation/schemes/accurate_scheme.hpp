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
        // fast as a residual moves it, and the load multiplies that of the field by the Bond
        // number.
        const double viscous = std::max(std::ranges::max(fluid.lambda.values()) / 100, 0.1);
        const auto solver_for = [&](double gain) {
            // With a small tolerance, velocities may be differenced.
            const double least_gain = std::clamp(1e-4 / tolerance, 0.1, 1.0);
            return Gmres{.tolerance =
                             std::min(1e-6, 1e-3 * tolerance) / std::clamp(gain, least_gain, 1e4)};
        };
        const Gmres solver = solver_for(viscous);
        const Gmres field_solver = solver_for(viscous * std::max(fluid.bond / 10, 1.0));
        // Single precision rounds a sum by a fraction of 1e-6.
        const auto sum_for = [&](const Gmres& gmres) {
            return DefaultSum{.between_drops = std::min(tolerance, 1e-3),
                              .single = gmres.tolerance > 0.99e-6};
        };
        return Model{
            StokesFlow{fluid.lambda, WielandtDeflation{}, solver, sum_for(solver)},
            SurfaceTension{fluid.gamma},
            MagneticLoad{fluid.mu, fluid.bond, field,
                         Magnetostatics{AdjointMethod{}, field_solver, sum_for(field_solver)},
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
