/// The first smooth shape at a Bond number, along the branch from no field.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "ferrodrop/simulation/steady/steady_search.hpp"

namespace ferrodrop {

/// The way there needs no more.
inline constexpr double rough_steady_tolerance = 1e-4;

/// The `rough` search follows the branch, unless its error may decide on which side of a fold the
/// goal lies.
/// @throws NoEquilibriumError if the branch ends before.
template <Mesh M>
SteadyState<M> first_on_branch(const SteadySearch<M>& fine, const SteadySearch<M>& rough,
                               const State<M>& start, double bond) {
    using detail::text;
    SteadyCurve<M> branch = rough.branch(start, 0, bond, {.leaps = false});
    if (std::ranges::any_of(branch.points, [&](const SteadyState<M>& point) {
            return point.is_fold && std::abs(point.parameter / bond - 1) < 3e-3;
        })) {
        branch = fine.branch(start, 0, bond, {.leaps = false});
    }
    if (branch.obstacle.empty()) {
        return fine.near(branch.points.back(), bond);
    }
    const auto about = [](const SteadyState<M>& point) {
        return std::round(point.parameter * 1e3) / 1e3;
    };
    const auto fold = std::ranges::find(branch.points, true, &SteadyState<M>::is_fold);
    throw NoEquilibriumError(text(
        fold == branch.points.end()
            ? text("no smooth equilibrium was found at Bm = ", bond, ": the branch from the sphere")
            : text(
                  "no smooth equilibrium exists at Bm = ", bond,
                  " as far as the branch from the sphere can be followed: it turns back near Bm = ",
                  about(*fold), " and"),
        " ends near Bm = ", about(branch.points.back()), ", where ", branch.obstacle));
}

}  // namespace ferrodrop
