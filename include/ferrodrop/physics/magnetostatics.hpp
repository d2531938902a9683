/// The magnetic field just inside the surface of drops of permeability mu.
/// D is the Dipole layer over 4 pi, and psi the potential, with H = grad psi.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/magnetic.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/linear/warm_start.hpp"
#include "ferrodrop/operators/layers.hpp"
#include "ferrodrop/physics/applied_field.hpp"
#include "ferrodrop/physics/solver_for.hpp"

namespace ferrodrop {

/// The interior field. Each phase has one column of `normal` and three of `tangential`.
struct SurfaceField {
    Table normal;
    Table tangential;
};

/// The equations on one mesh, from which a method composes the field. A method is any callable
/// that takes one and gives a SurfaceField.
template <Mesh M, LinearSolver Solver, Summation Sum>
struct MagneticProblem {
    const M& mesh;
    /// mu - 1 at each node.
    Scalars susceptibility;
    const AppliedField& applied;
    const Solver& solver;
    const Sum& summation;
    WarmStarts& warm_starts;
    /// Problems on one mesh may share their layers here, and keep their warm starts apart by a
    /// label.
    std::shared_ptr<const Memo> layers = std::make_shared<const Memo>();
    std::string label{};

    /// psi + D[(mu - 1) psi] = psi0, with D subtracted.
    Table potential() const {
        return solve("potential", applied.potential, [&](const Summation auto& sum) -> LinearMap {
            const Layer dipoles =
                layers->get([&] { return subtracted_layer(mesh, Dipole{}, sum); });
            return [this, dipoles](const Table& psi) -> Table {
                return psi + dipoles * magnetized(psi) / (4 * pi);
            };
        });
    }

    /// (mu + 1)/2 Hn + D^T[(mu - 1) Hn] = H0.n
    Table normal_field() const {
        return solve("normal field", applied.normal, [&](const Summation auto& sum) -> LinearMap {
            const Layer charges =
                layers->get([&] { return adjoint_double_layer(mesh, Dipole{}, sum); });
            return [this, charges](const Table& normal) -> Table {
                const Table charge = magnetized(normal);
                return normal + charge / 2 + charges * charge / (4 * pi);
            };
        });
    }

    /// Solves with the warm start of this name. `system` makes the operator from a summation.
    template <std::invocable<const Sum&> System>
    Table solve(const char* name, const Table& right_side, const System& system) const {
        return warm_starts[name + label].solve(detail::solver_for(mesh, solver, summation, system),
                                               system(summation), right_side);
    }

    /// Three columns for each potential.
    Table gradients(const Table& potentials) const {
        Table result(mesh.size(), 3 * potentials.cols());
        for (Index p = 0; p < potentials.cols(); ++p) {
            const Vectors gradient = mesh.gradient(
                detail::tabulate(mesh.size(), [&](Index i) { return potentials(i, p); }));
            std::copy_n(gradient.data(), gradient.size(), &result(0, 3 * p));
        }
        return result;
    }

    /// (mu - 1) times the field.
    Table magnetized(const Table& field) const { return susceptibility.asDiagonal() * field; }
};

/// The default: Ht from the potential and Hn from its own second-kind equation.
struct AdjointMethod {
    template <Mesh M, LinearSolver Solver, Summation Sum>
    SurfaceField operator()(const MagneticProblem<M, Solver, Sum>& problem) const {
        // The share of H0 that a sphere keeps is not differentiated. In a drop that is nearly
        // saturated, the error of that would be a load of the first order in mu - 1, where the
        // true one is of the second.
        const Scalars kept = 3 / (3 + problem.susceptibility.array());
        // In this order the second equation can use the row sums of the first.
        Table tangential =
            problem.gradients(problem.potential() - kept.asDiagonal() * problem.applied.potential);
        tangential += kept.asDiagonal() * problem.applied.tangential;
        return {problem.normal_field(), std::move(tangential)};
    }
};

/// The paper's: Ht from the potential, then mu Hn = H0.n - C[(mu - 1) Ht]/(4 pi), where C is the
/// subtracted layer of the CurrentKernel.
struct RegularizedMethod {
    template <Mesh M, LinearSolver Solver, Summation Sum>
    SurfaceField operator()(const MagneticProblem<M, Solver, Sum>& problem) const {
        Table tangential = problem.gradients(problem.potential());
        const Layer currents = subtracted_layer(problem.mesh, CurrentKernel{}, problem.summation);
        const Table induction =
            problem.applied.normal - currents * problem.magnetized(tangential) / (4 * pi);
        const Scalars inverse_mu = (problem.susceptibility.array() + 1).inverse();
        return {inverse_mu.asDiagonal() * induction, std::move(tangential)};
    }
};

/// A method with the solver and the summation that it uses.
template <std::copy_constructible Method = AdjointMethod, LinearSolver Solver = Gmres,
          Summation Sum = DefaultSum>
struct Magnetostatics {
    Method method{};
    Solver solver{};
    Sum summation{};

    template <Mesh M>
    SurfaceField solve(const M& mesh, const PerDrop& mu, const AppliedField& applied,
                       WarmStarts& warm_starts) const {
        for (const double value : mu.values()) {
            detail::require_positive(value, "the permeability mu");
        }
        const Scalars values = mu.at_nodes(mesh.drops(), "mu");
        return method(MagneticProblem<M, Solver, Sum>{
            mesh, detail::tabulate(mesh.size(), [&](Index i) { return values[i] - 1; }), applied,
            solver, summation, warm_starts});
    }

    template <Mesh M>
    SurfaceField solve(const M& mesh, const PerDrop& mu, const AnyField& field,
                       double time = 0) const {
        WarmStarts none;
        return solve(mesh, mu, applied_field(mesh, field, time), none);
    }
};

/// The applied field together with that of a free charge q on the surface, which is a jump of the
/// normal induction. Magnetostatics then gives the field inside a charged dielectric.
template <Mesh M, Summation Sum = DefaultSum>
AppliedField with_free_charge(AppliedField applied, const M& mesh, const Scalars& charge,
                              const Sum& summation = {}) {
    if (applied.normal.cols() != 1) {
        throw InputError(
            "a charge that lags behind the field needs the field itself, not an averaged one");
    }
    const Scalars potential = single_layer(mesh, Monopole{}, summation) * charge / (-4 * pi);
    applied.potential += potential;
    applied.tangential += mesh.gradient(potential);
    applied.normal -=
        charge / 2 + adjoint_double_layer(mesh, Dipole{}, summation) * charge / (4 * pi);
    return applied;
}

template <std::copy_constructible Method, LinearSolver Solver, Summation Sum>
Magnetostatics(Method, Solver, Sum) -> Magnetostatics<Method, Solver, Sum>;
template <std::copy_constructible Method, LinearSolver Solver>
Magnetostatics(Method, Solver) -> Magnetostatics<Method, Solver>;
template <std::copy_constructible Method>
Magnetostatics(Method) -> Magnetostatics<Method>;

}  // namespace ferrodrop
