/// A load or a policy may stand in a std::optional, so that one type serves with it and without it.
#pragma once

#include <concepts>
#include <optional>
#include <type_traits>

namespace ferrodrop::detail {

template <std::copy_constructible Part>
struct Unwrapped : std::type_identity<Part> {};

template <std::copy_constructible Part>
struct Unwrapped<std::optional<Part>> : std::type_identity<Part> {};

/// The part itself, with or without the optional.
template <std::copy_constructible Part>
using Bare = typename Unwrapped<std::remove_const_t<Part>>::type;

template <std::copy_constructible Part, std::copy_constructible Visit>
void if_present(Part& part, const Visit& visit) {
    if constexpr (std::same_as<Bare<Part>, std::remove_const_t<Part>>) {
        visit(part);
    } else if (part) {
        visit(*part);
    }
}

}  // namespace ferrodrop::detail
