/// Iterative refinement: corrections come from a cheap, rough operator, and residuals from the
/// exact one, so the solution is as accurate as with the exact operator alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/linear/solver.hpp"

namespace ferrodrop::detail {

/// A solver that stops at |b - A x| <= tolerance |b|.
template <class S>
concept IterativeSolver = LinearSolver<S> && requires(S solver) { solver.tolerance = 1e-5; };

template <IterativeSolver Solver>
struct Refinement {
    Solver solver;
    LinearMap rough;

    /// Where the rough operator stops helping, `solver` goes on with the exact one.
    Table solve(const LinearMap& a, const Table& b, const Table& guess = {}) const {
        require_positive(solver.tolerance, "the solver's tolerance");
        const double goal = solver.tolerance * b.norm();
        Table x = Table::Zero(b.rows(), b.cols());
        Table residual = b;
        const auto move_to = [&](Table next, double gain) {
            Table left = b - a(next);
            const bool better = left.norm() < gain * residual.norm();
            if (better) {
                x = std::move(next);
                residual = std::move(left);
            }
            return better;
        };
        if (guess.rows() == b.rows() && guess.cols() == b.cols()) {
            move_to(guess, 1);
        }
        while (!(residual.norm() <= goal && std::isfinite(goal))) {
            if (!std::isfinite(goal) || !move_to(x + correction(residual, goal), 0.5)) {
                return solver.solve(a, b, x);
            }
        }
        return x;
    }

private:
    /// Zero if the rough system cannot be solved.
    Table correction(const Table& residual, double goal) const {
        Solver inner = solver;
        // Single precision is good for five digits at a time.
        inner.tolerance = std::max(1e-5, 0.4 * goal / residual.norm());
        try {
            return inner.solve(rough, residual, {});
        } catch (const ConvergenceError&) {
            return Table::Zero(residual.rows(), residual.cols());
        }
    }
};

}  // namespace ferrodrop::detail
