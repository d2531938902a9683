/// Words and numbers in text, read and written the same under any locale.
#pragma once

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/parse_double.hpp"

namespace ferrodrop::strings {

inline bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

inline bool is_one_of(char c, std::string_view characters) {
    return characters.find(c) != std::string_view::npos;
}

inline std::string_view trimmed(std::string_view word) {
    while (!word.empty() && is_space(word.front())) {
        word.remove_prefix(1);
    }
    while (!word.empty() && is_space(word.back())) {
        word.remove_suffix(1);
    }
    return word;
}

/// Whether two words differ at most in the case of ASCII letters.
inline bool same_word(std::string_view a, std::string_view b) {
    const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [&](char x, char y) { return lower(x) == lower(y); });
}

/// Removes and returns what comes before the first `separator`, or everything.
inline std::string_view take_until(std::string_view& rest, char separator) {
    const std::string_view head = rest.substr(0, rest.find(separator));
    rest.remove_prefix(std::min(head.size() + 1, rest.size()));
    return head;
}

/// The bytes of the first character, or 0 if they are not UTF-8 (RFC 3629).
inline std::size_t utf8_length(std::string_view bytes) {
    namespace utf = boost::locale::utf;
    auto next = bytes.begin();
    const utf::code_point code = utf::utf_traits<char>::decode(next, bytes.end());
    return code == utf::illegal || code == utf::incomplete ? 0 : next - bytes.begin();
}

/// A word from a file, made short and harmless for a message.
inline std::string cited(std::string_view word) {
    constexpr std::size_t longest = 40;
    std::string shown = "\"";
    for (std::size_t count = 0; count < longest && !word.empty(); ++count) {
        const std::size_t length = utf8_length(word);
        const auto first = static_cast<unsigned char>(word[0]);
        const bool control =
            first < ' ' || first == 0x7F || (first == 0xC2 && length == 2 && (word[1] & 0x20) == 0);
        shown += length == 0 || control ? (first == '\t' ? " " : "?") : word.substr(0, length);
        word.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return shown + (word.empty() ? "\"" : "...\"");
}

/// The number that a whole word spells, which may be NaN or infinite. It may have a plus sign, a
/// decimal comma or Fortran's exponent D.
inline std::optional<double> to_number(std::string_view word) {
    if (word.starts_with('+') && !word.starts_with("+-")) {
        word.remove_prefix(1);
    }
    if (const std::optional<double> value = detail::parse_double(word); value || word.empty()) {
        return value;
    }
    std::string plain(word);
    for (char& c : plain) {
        c = c == ',' ? '.' : (c == 'D' || c == 'd' ? 'e' : c);
    }
    return word.ends_with(',') ? std::nullopt : detail::parse_double(plain);
}

/// Whether a number is an integer that a double holds exactly.
inline bool is_whole(double value) {
    return std::abs(value) < 0x1p53 && value == std::floor(value);
}

/// Appends the shortest digits that read back as the same number.
inline void append_number(std::string& out, double value) {
    std::array<char, 32> digits{};
    char* first = digits.data();
    char* last = first + digits.size();
    // Counts and indices keep their zeros: 100000, not 1e+05.
    out.append(first, is_whole(value)
                          ? std::to_chars(first, last, value, std::chars_format::fixed).ptr
                          : std::to_chars(first, last, value).ptr);
}

}  // namespace ferrodrop::strings
