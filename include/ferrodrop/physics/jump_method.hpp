/// The magnetostatic method of the paper's Appendices B and C, which needs no potential.
#pragma once

#include <utility>

#include "ferrodrop/physics/magnetostatics.hpp"

namespace ferrodrop {

/// First the jump s = (mu - 1) Hn, then Ht from it.
struct JumpMethod {
    template <Mesh M, LinearSolver Solver, Summation Sum>
    SurfaceField operator()(const MagneticProblem<M, Solver, Sum>& problem) const {
        Table normal = normal_field(problem);
        Table tangential = tangential_field(problem, problem.magnetized(normal));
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
        const Layer charges = subtracted_layer(mesh, detail::Reversed<Dipole>{}, problem.summation);
        const auto system = [&](const Table& normal) -> Table {
            const Table jump = problem.magnetized(normal);
            return normal + diagonal.asDiagonal() * jump + charges * jump / (4 * pi);
        };
        return problem.warm_starts["normal field"].solve(problem.solver, system,
                                                         problem.applied.normal);
    }

    /// n(y) x Ht = n(y) x H0 + integral of (s(x) n(y) - s(y) n(x)) x (y - x)/(4 pi r^3).
    template <Mesh M, LinearSolver Solver, Summation Sum>
    static Table tangential_field(const MagneticProblem<M, Solver, Sum>& problem,
                                  const Table& jump) {
        const M& mesh = problem.mesh;
        Table turned = subtracted_layer(mesh, detail::TurnedCharge{}, problem.summation) * jump;
        const Table of_unit = single_layer(mesh, detail::TurnedUnitCharge{}, problem.summation) *
                              Scalars::Ones(mesh.size());
        detail::add_diagonal(turned, of_unit, jump, 1);
        Table result = problem.applied.tangential;
        for (Index first = 0; first < result.cols(); first += 3) {
            for (Index i = 0; i < mesh.size(); ++i) {
                const Vec3 induced = turned.block<1, 3>(i, first) / (4 * pi);
                result.block<1, 3>(i, first) += induced.cross(at(mesh.normals(), i));
            }
        }
        return result;
    }
};

}  // namespace ferrodrop
