/// Joins words and numbers into a message.
#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <string>
#include <string_view>

namespace ferrodrop {
namespace detail {

template <class T>
concept Printable =
    std::integral<T> || std::floating_point<T> || std::convertible_to<const T&, std::string_view>;

// Messages are rare, so their making stays out of line.
[[gnu::noinline]] inline void append_part(std::string& joined, std::string_view words) {
    joined += words;
}

[[gnu::noinline]] inline void append_part(std::string& joined, double value) {
    std::array<char, 32> digits{};
    char* first = digits.data();
    joined.append(
        first,
        std::to_chars(first, first + digits.size(), value, std::chars_format::general, 6).ptr);
}

template <std::integral Whole>
[[gnu::noinline]] void append_part(std::string& joined, Whole value) {
    if constexpr (std::same_as<Whole, char>) {
        joined += value;
    } else {
        joined += std::to_string(value);
    }
}

}  // namespace detail

/// Helpers for text that ignore the host program's locale. io/strings.hpp has more.
namespace strings {

/// Numbers get six digits.
template <detail::Printable... Parts>
[[gnu::noinline]] std::string text(const Parts&... parts) {
    std::string joined;
    (detail::append_part(joined, parts), ...);
    return joined;
}

}  // namespace strings

namespace detail {
using namespace strings;
}  // namespace detail

}  // namespace ferrodrop
