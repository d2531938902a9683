/// The magnetostatic method of the paper's Appendices B and C, which needs no potential.
#pragma once

#include <utility>

#include "ferrodrop/physics/magnetic/magnetostatics.hpp"

namespace ferrodrop {

/// First the jump s = (mu - 1) Hn, then Ht from it.
struct JumpMethod {
    template <Mesh M, LinearSolver Solver, Summation Sum>
    SurfaceField operator()(const MagneticProblem<M, Solver, Sum>& problem) const {
        Table normal = normal_field(problem);
        Table tangential =
            problem.applied.tangential +
            charge_tangential_field(problem.mesh, problem.summation) * problem.magnetized(normal);
        return {std::move(normal), std::move(tangential)};
    }

private:
    /// s (mu/(mu - 1) - L) + D^T[s] = H0.n, with D^T subtracted and L the shape factor.
    template <Mesh M, LinearSolver Solver, Summation Sum>
    static Table normal_field(const MagneticProblem<M, Solver, Sum>& problem) {
        const M& mesh = problem.mesh;
        Table shape = Table::Ones(mesh.size(), 2);
        shape.col(1) = total_curvature(mesh);
        const Scalars diagonal =
            1 - (single_layer(mesh, detail::ShapeFactor{}, problem.summation) * shape).array() /
                    (4 * pi);
        const Layer charges =
            subtracted_layer(mesh, Adjoint<Dipole>{}, problem.summation) / (4 * pi);
        const Layer system = identity(mesh) + (node_factor(diagonal) + charges) *
                                                  node_factor(problem.susceptibility);
        return problem.warm_starts["normal field"].solve(problem.solver, system,
                                                         problem.applied.normal);
    }
};

}  // namespace ferrodrop
