/// Gives the parts of a simulation one cut-off.
#pragma once

#include <concepts>

#include "ferrodrop/mesh/editing/limits.hpp"

namespace ferrodrop::detail {

/// Calls visit(role, min_edge) for each part that has a cut-off, at any depth.
template <std::copy_constructible Part, std::invocable<CutoffRole, double&> Visit>
void for_each_cutoff(Part& part, const Visit& visit) {
    constexpr bool has_role = requires { Part::cutoff_role; };
    FERRODROP_CHECK_DECLARED(Part, cutoff_role, has_role,
                             "static constexpr CutoffRole cutoff_role");
    if constexpr (has_role) {
        visit(Part::cutoff_role, part.min_edge);
    } else if constexpr (requires { part.for_each_part([](auto& /*inner*/) {}); }) {
        part.for_each_part([&](auto& inner) { for_each_cutoff(inner, visit); });
    }
}

/// A part that still has the default takes the value that another was given.
/// @throws InputError if the values that were given cannot all hold.
template <std::copy_constructible... Parts>
void share_cutoff(Parts&... parts) {
    double shared = 0;
    const auto stated = [](double min_edge) { return min_edge != default_min_edge; };
    const auto find = [&](CutoffRole role, double& min_edge) {
        require_positive(min_edge, "the smallest edge");
        if (role == CutoffRole::resolves && (shared == 0 || stated(min_edge))) {
            shared = min_edge;
        }
    };
    const auto adopt = [&](CutoffRole role, double& min_edge) {
        if (!stated(min_edge) && shared > 0) {
            min_edge = shared;
        }
        if (role == CutoffRole::resolves ? min_edge != shared : min_edge < shared) {
            throw InputError(
                text("one part has a min_edge of ", min_edge, " and another of ", shared,
                     "; give it only to the policy that refines, and the others follow"));
        }
    };
    (for_each_cutoff(parts, find), ...);
    (for_each_cutoff(parts, adopt), ...);
}

}  // namespace ferrodrop::detail
