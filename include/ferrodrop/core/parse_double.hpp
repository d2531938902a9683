/// Reads a number whatever the locale, also where the standard library cannot.
#pragma once

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

namespace ferrodrop::detail {

/// For libc++ before version 20, whose from_chars reads only integers. strtod depends on the locale
/// only through the decimal mark, so it is given 15e2 for 1.5e3.
inline std::optional<double> parse_with_strtod(std::string_view word) {
    constexpr std::string_view decimal = "0123456789";
    std::string plain = word.starts_with('-') ? "-" : "";
    word.remove_prefix(plain.size());
    const auto take_digits = [&] {
        const std::string_view digits = word.substr(0, word.find_first_not_of(decimal));
        word.remove_prefix(digits.size());
        return digits;
    };
    const auto take = [&](std::string_view marks) {
        const bool found = word.find_first_of(marks) == 0;
        word.remove_prefix(found ? 1 : 0);
        return found;
    };
    if (word.find_first_of("iInN") == 0) {
        plain += word;
        char* end = nullptr;
        const double value = std::strtod(plain.c_str(), &end);
        return end == plain.c_str() + plain.size() ? std::optional(value) : std::nullopt;
    }
    plain += take_digits();
    const std::string_view fraction = take(".") ? take_digits() : "";
    plain += fraction;
    bool complete = plain.find_first_of(decimal) != std::string::npos;
    long long exponent = 0;
    if (take("eE")) {
        const int sign = word.starts_with('-') ? -1 : 1;
        take("+-");
        complete = complete && !word.empty();
        for (const char digit : take_digits()) {
            exponent = std::clamp(10 * exponent + sign * (digit - '0'), -(1LL << 50), 1LL << 50);
        }
    }
    const bool zero = plain.find_first_not_of("-0") == std::string::npos;
    plain += 'e' + std::to_string(exponent - std::ssize(fraction));
    const double value = std::strtod(plain.c_str(), nullptr);
    const bool in_range = std::isfinite(value) && (zero || value != 0);
    return complete && word.empty() && in_range ? std::optional(value) : std::nullopt;
}

/// The number that the whole word spells for std::from_chars. It may be NaN or infinite.
inline std::optional<double> parse_double(std::string_view word) {
#ifdef __cpp_lib_to_chars
    double value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc{} && end == word.data() + word.size() ? std::optional(value)
                                                                    : std::nullopt;
#else
    return parse_with_strtod(word);
#endif
}

}  // namespace ferrodrop::detail
