/// The optional members of loads, fields, policies and other parts. The library finds them by name,
/// so it would overlook a misspelt one. A part that declares them has the compiler check them.
#pragma once

namespace ferrodrop {

/// The names that may be declared. The manual's page "Concepts" says what each means.
namespace optional_member {

/// These are properties, which the declaration alone gives the part.
inline constexpr bool carries_fields = true, comes_last = true, follows_others = true,
                      follows_solution = true, is_sine = true, is_steady = true, knows_ranks = true,
                      needs_closed_surface = true, reverses = true, single_precision = true,
                      strongly_singular = true, symmetric_matrix = true;

/// These the part must then have, with the right arguments.
inline constexpr bool at_points = true, carried = true, closed_surface_integral = true,
                      cutoff_role = true, field_echo = true, frequency = true, is_unbounded = true,
                      matrix = true, memo = true, next_switch = true, prepare = true,
                      source_distance = true, steer = true, timing = true;

}  // namespace optional_member
}  // namespace ferrodrop

/// Stands among the public members of a part, such as `FERRODROP_DECLARE(comes_last);`.
#define FERRODROP_DECLARE(name) \
    static constexpr bool declares_##name = ::ferrodrop::optional_member::name

// The rest is for the library, where it looks for a member.
// NOLINTBEGIN(bugprone-macro-parentheses)

/// Whether a part declares a property, or has it as `static constexpr bool name = true`.
#define FERRODROP_SAYS(Part, name) \
    (requires { Part::declares_##name; } || requires { requires Part::name; })

#define FERRODROP_CHECK_DECLARED(Part, name, found, form)          \
    static_assert((found) || !requires { Part::declares_##name; }, \
                  "a part that declares " #name " must have `" form "`")

// NOLINTEND(bugprone-macro-parentheses)
