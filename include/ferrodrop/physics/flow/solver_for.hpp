/// Joins a solver to a summation that offers a rough form of itself, such as MixedSum.
#pragma once

#include "ferrodrop/linear/refinement.hpp"
#include "ferrodrop/mesh/mesh.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop {

/// The solver for the equations of the physics. A Mesh with a symmetry may overload it.
template <Mesh M, LinearSolver Solver>
Solver solver_on(const M& /*mesh*/, const Solver& solver) {
    return solver;
}

namespace detail {

/// `solver`, inside a Refinement on system(summation.rough()) if both allow that.
template <Mesh M, LinearSolver Solver, Summation Sum, std::invocable<const Sum&> System>
auto solver_for(const M& mesh, const Solver& solver, const Sum& summation, const System& system) {
    if constexpr (IterativeSolver<Solver> && requires { summation.rough(); }) {
        return Refinement<Solver>{solver, system(summation.rough())};
    } else {
        return solver_on(mesh, solver);
    }
}

}  // namespace detail
}  // namespace ferrodrop
