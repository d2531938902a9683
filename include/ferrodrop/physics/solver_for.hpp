/// Joins a solver to a summation that offers a rough form of itself, such as MixedSum.
#pragma once

#include "ferrodrop/linear/refinement.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop::detail {

/// `solver`, inside a Refinement on system(summation.rough()) if both allow that.
template <LinearSolver Solver, Summation Sum, std::invocable<const Sum&> System>
auto solver_for(const Solver& solver, const Sum& summation, const System& system) {
    if constexpr (IterativeSolver<Solver> && requires { summation.rough(); }) {
        return Refinement<Solver>{solver, system(summation.rough())};
    } else {
        return solver;
    }
}

}  // namespace ferrodrop::detail
