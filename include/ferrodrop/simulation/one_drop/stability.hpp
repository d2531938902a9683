/// The modes of a shape that `find_equilibrium` has found.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ferrodrop/simulation/one_drop/equilibrium.hpp"

namespace ferrodrop {

struct Stability {
    /// The equilibrium, at the resolution of the modes.
    SpectralMesh mesh;
    /// The fastest growing first.
    std::vector<Mode> modes;

    /// The fastest mode with this azimuthal number.
    /// @throws InputError if there is none.
    const Mode& mode(int n) const {
        const auto found = std::ranges::find(modes, std::optional(n), &Mode::n);
        if (found == modes.end()) {
            throw InputError(detail::text("no mode has n = ", n, ": it needs an axisymmetric ",
                                          "equilibrium, and a max_n that reaches it"));
        }
        return *found;
    }
};

struct StabilityOptions {
    /// The highest azimuthal number, on an axisymmetric equilibrium.
    int max_n = 6;
};

/// Every growing mode, and the slowest decaying ones of each symmetry. A shape that the field lets
/// turn freely has a mode of rate zero.
FERRODROP_API Stability stability(const SteadyProblem& problem, const Equilibrium& equilibrium,
                                  const StabilityOptions& options = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop {

FERRODROP_API Stability stability(const SteadyProblem& problem, const Equilibrium& equilibrium,
                                  const StabilityOptions& options) {
    detail::require_non_negative(options.max_n, "max_n");
    const SteadySearch<SpectralMesh> search = detail::search_for(problem, {}, false);
    Spectrum<SpectralMesh> found =
        search.modes(search.solved(equilibrium.mesh, equilibrium.bond),
                     {.max_n = problem.axial() ? std::optional(options.max_n) : std::nullopt,
                      .each = 2,
                      .in_all = 8,
                      .free_turns = true});
    if (!found.converged) {
        throw ConvergenceError("the eigenvalues of the stability problem did not converge");
    }
    return {std::move(found.mesh), std::move(found.modes)};
}

}  // namespace ferrodrop
#endif
