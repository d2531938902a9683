/// The magnetic field just inside the surface of drops of permeability mu. psi is the potential,
/// with H = grad psi.
#pragma once

#include <memory>
#include <string>
#include <utility>

#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/linear/warm_start.hpp"
#include "ferrodrop/operators/magnetic_layers.hpp"
#include "ferrodrop/physics/flow/solver_for.hpp"
#include "ferrodrop/physics/magnetic/applied_field.hpp"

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
    /// Forcing::field_echo. A method never has one, since `solved_by` adds it to the applied field.
    LinearMap echo{};

    template <std::invocable<const MagneticProblem&> Method>
    SurfaceField solved_by(const Method& method) const {
        if (!echo) {
            return method(*this);
        }
        const AppliedField felt =
            detail::with_echo(applied, mesh, echo, magnetized(normal_field()));
        return method(MagneticProblem{mesh, susceptibility, felt, solver, summation, warm_starts,
                                      layers, label + " with its echo"});
    }

    /// psi - dipole_potential[(mu - 1) psi] = psi0.
    Table potential() const {
        return solve("potential", applied.potential, [&](const Summation auto& sum) -> LinearMap {
            return identity(mesh) - dipoles(sum) * node_factor(susceptibility);
        });
    }

    /// Hn - charge_normal_field[(mu - 1) Hn] = H0.n, where any echo adds to that field.
    Table normal_field() const {
        return solve("normal field", applied.normal,
                     [&](const Summation auto& sum) -> LinearMap { return normal_system(sum); });
    }

    /// The left side of that equation.
    template <Summation S>
    Layer normal_system(const S& sum) const {
        const Layer& own = charge_field(sum);
        const Layer field = echo ? own + detail::normal_echo(mesh.normals(), echo) : own;
        return identity(mesh) - field * node_factor(susceptibility);
    }

    /// `charge_normal_field` and `dipole_potential`, each built once.
    template <Summation S>
    const Layer& charge_field(const S& sum) const {
        return layers->get([&] { return charge_normal_field(mesh, sum); });
    }
    template <Summation S>
    const Layer& dipoles(const S& sum) const {
        return layers->get([&] { return dipole_potential(mesh, sum); });
    }

    /// Solves with the warm start of this name. `system` makes the operator from a summation.
    template <std::invocable<const Sum&> System>
    Table solve(const char* name, const Table& right_side, const System& system) const {
        return warm_starts[name + label].solve(detail::solver_for(mesh, solver, summation, system),
                                               system(summation), right_side);
    }

    /// Three columns for each potential.
    Table gradients(const Table& potentials) const { return surface_gradient(mesh) * potentials; }

    /// (mu - 1) times the field.
    Table magnetized(const Table& field) const { return detail::scaled(susceptibility, field); }
};

/// The default: Ht from the potential and Hn from its own second-kind equation.
struct AdjointMethod {
    template <Mesh M, LinearSolver Solver, Summation Sum>
    SurfaceField operator()(const MagneticProblem<M, Solver, Sum>& problem) const {
        // The share of H0 that a sphere keeps is not differentiated. In a drop that is nearly
        // saturated, the error of that would be a load of the first order in mu - 1, where the
        // true one is of the second.
        const Scalars kept = detail::tabulate(
            problem.mesh.size(), [&](Index i) { return 3 / (3 + problem.susceptibility[i]); });
        // In this order the second equation can use the row sums of the first.
        Table induced = problem.potential();
        induced -= detail::scaled(kept, problem.applied.potential);
        Table tangential = problem.gradients(induced);
        tangential += detail::scaled(kept, problem.applied.tangential);
        return {problem.normal_field(), std::move(tangential)};
    }
};

/// The paper's: Ht from the potential, then mu Hn = H0.n + current_normal_field[(mu - 1) Ht].
struct RegularizedMethod {
    template <Mesh M, LinearSolver Solver, Summation Sum>
    SurfaceField operator()(const MagneticProblem<M, Solver, Sum>& problem) const {
        Table tangential = problem.gradients(problem.potential());
        const Layer currents = current_normal_field(problem.mesh, problem.summation);
        const Table induction = problem.applied.normal + currents * problem.magnetized(tangential);
        const Scalars inverse_mu = detail::tabulate(
            problem.mesh.size(), [&](Index i) { return 1 / (1 + problem.susceptibility[i]); });
        return {detail::scaled(inverse_mu, induction), std::move(tangential)};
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
                       WarmStarts& warm_starts, const LinearMap& echo = {}) const {
        for (const double value : mu.values()) {
            detail::require_positive(value, "the permeability mu");
        }
        const Scalars values = mu.at_nodes(mesh.drops(), "mu");
        MagneticProblem<M, Solver, Sum> problem{
            mesh,      detail::tabulate(mesh.size(), [&](Index i) { return values[i] - 1; }),
            applied,   solver,
            summation, warm_starts};
        problem.echo = echo;
        return problem.solved_by(method);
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
    const Scalars potential = charge_potential(mesh, summation) * charge;
    applied.potential += potential;
    applied.tangential += mesh.gradient(potential);
    applied.normal += charge_normal_field(mesh, summation) * charge;
    return applied;
}

template <std::copy_constructible Method, LinearSolver Solver, Summation Sum>
Magnetostatics(Method, Solver, Sum) -> Magnetostatics<Method, Solver, Sum>;
template <std::copy_constructible Method, LinearSolver Solver>
Magnetostatics(Method, Solver) -> Magnetostatics<Method, Solver>;
template <std::copy_constructible Method>
Magnetostatics(Method) -> Magnetostatics<Method>;

}  // namespace ferrodrop
