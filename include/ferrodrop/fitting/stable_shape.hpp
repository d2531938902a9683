/// The stable equilibrium in a constant field on a given branch of the hysteresis.
#pragma once

#include <optional>

#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
#include "ferrodrop/simulation/steady/steady_search.hpp"
#include "ferrodrop/theory/spheroid.hpp"

namespace ferrodrop::detail {

struct WantedShape {
    double mu, bond;
    /// About its aspect ratio.
    double guess;
    bool upper;
    /// Those of the spheroids, which lie within a few percent of the true ones.
    std::optional<theory::Hysteresis> folds;

    bool is_stable_on_branch(const AxisymmetricMesh& mesh) const {
        const double aspect = length_over_width(mesh);
        return !folds ||
               (upper ? aspect > folds->jump_down.aspect : aspect < folds->jump_up.aspect);
    }

    /// Whether the field lies so far beyond a fold that no search is needed.
    bool is_hopeless() const {
        return folds &&
               (upper ? bond < 0.9 * folds->jump_down.bond : bond > 1.01 * folds->jump_up.bond);
    }
};

/// Tries the quick ways first: from an `earlier` shape of nearly the same drop and field, and from
/// a `neighbour` on the same branch.
/// @throws RunError with the cause.
inline SteadyState<AxisymmetricMesh> stable_shape(
    const SteadySearch<AxisymmetricMesh>& solver, const WantedShape& wanted,
    const std::optional<AxisymmetricMesh>& earlier,
    const std::optional<SteadyState<AxisymmetricMesh>>& neighbour) {
    using Shape = SteadyState<AxisymmetricMesh>;
    const AxisymmetricMesh spheroid = axisymmetric_spheroid(wanted.guess);
    // Beyond this permeability a long drop has cones, which Newton's method cannot grow.
    const bool smooth = wanted.mu < 12 || wanted.guess < 2.5;
    const std::array<std::pair<bool, std::function<Shape()>>, 4> ways{
        {{earlier.has_value(), [&] { return solver.near({*earlier}, wanted.bond); }},
         {smooth && wanted.guess < 6, [&] { return solver.near({spheroid}, wanted.bond); }},
         {neighbour.has_value(),
          [&] {
              return solver
                  .branch({neighbour->mesh}, neighbour->parameter, wanted.bond, {.folds = false})
                  .points.back();
          }},
         {true, [&] { return solver.settled({spheroid}, wanted.bond); }}}};
    for (const auto& way : ways) {
        try {
            if (way.first && !wanted.is_hopeless()) {
                if (Shape found = way.second();
                    found.parameter == wanted.bond && wanted.is_stable_on_branch(found.mesh)) {
                    return found;
                }
            }
        } catch (const ConvergenceError&) {
            if (&way == &ways.back()) {
                throw;
            }
        }
    }
    throw RunError(text("at their field the drop has no shape on the ",
                        wanted.upper ? "upper" : "lower", " branch of the hysteresis"));
}

}  // namespace ferrodrop::detail
