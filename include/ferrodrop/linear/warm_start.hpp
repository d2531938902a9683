/// Guesses the solution of a slowly changing system from the last few. The combination of earlier
/// right-hand sides that best gives the new one is applied to their solutions, which extrapolates
/// in time without knowing the times, so it serves the stages of any integrator.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/linear/solver.hpp"

namespace ferrodrop {

struct WarmStart {
    struct Solved {
        Table b;
        Table x;
    };
    /// Newest first.
    std::deque<Solved> history;

    template <LinearSolver S>
    Table solve(const S& solver, const LinearMap& a, const Table& b) {
        return improve(b, [&](const Table& guess) { return solver.solve(a, b, guess); });
    }

    /// The same for any equation that is nearly linear in b. `find` gets a guess, which may be
    /// empty, and gives the solution.
    template <std::invocable<const Table&> Find>
    Table improve(const Table& b, const Find& find) {
        if (!history.empty() &&
            (history[0].b.rows() != b.rows() || history[0].b.cols() != b.cols())) {
            history.clear();
        }
        Table x = find(guess(b));
        history.push_front({b, x});
        if (history.size() > depth) {
            history.pop_back();
        }
        return x;
    }

private:
    static constexpr std::size_t depth = 8;

    /// Gram-Schmidt on the right-hand sides, with the solutions carried along.
    FERRODROP_API Table guess(Table b) const;
};

/// The warm starts of a run, by the name of the equation.
using WarmStarts = std::map<std::string, WarmStart>;

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

FERRODROP_API Table WarmStart::guess(Table b) const {
    Table x;
    std::vector<Solved> basis;
    for (Solved next : history) {
        const double length = next.b.norm();
        for (const Solved& unit : basis) {
            const double overlap = detail::inner(unit.b, next.b);
            next.b -= overlap * unit.b;
            next.x -= overlap * unit.x;
        }
        const double left = next.b.norm();
        if (left > 1e-8 * length) {
            next.b /= left;
            next.x /= left;
            const double share = detail::inner(next.b, b);
            b -= share * next.b;
            if (basis.empty()) {
                x.setZero(b.rows(), b.cols());
            }
            x += share * next.x;
            basis.push_back(std::move(next));
        }
    }
    return x;
}

}  // namespace ferrodrop
#endif
