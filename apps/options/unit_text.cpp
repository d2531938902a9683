#include "options/unit_text.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "ferrodrop/core/units.hpp"
#include "ferrodrop/io/strings.hpp"

namespace driver {
namespace {

std::optional<PhysicalUnit> named_unit(std::string_view name) {
    constexpr double turn = 2 * std::numbers::pi;
    // clang-format off
    static const std::map<std::string_view, PhysicalUnit> prefixable{
        {"m", {1, {1}}},              {"g", {1e-3, {0, 1}}},          {"s", {1, {0, 0, 1}}},
        {"A", {1, {0, 0, 0, 1}}},     {"N", {1, {1, 1, -2}}},         {"dyn", {1e-5, {1, 1, -2}}},
        {"J", {1, {2, 1, -2}}},       {"Pa", {1, {-1, 1, -2}}},       {"Pas", {1, {-1, 1, -1}}},
        {"P", {0.1, {-1, 1, -1}}},    {"T", {1, {0, 1, -2, -1}}},     {"G", {1e-4, {0, 1, -2, -1}}},
        {"L", {1e-3, {3}}},           {"l", {1e-3, {3}}},             {"emu", {1e-3, {2, 0, 0, 1}}},
        {"V", {1, {2, 1, -3, -1}}},   {"S", {1, {-2, -1, 3, 2}}},     {"rad", {1, {0, 0, 0, 0, 1}}},
        {"Hz", {turn, {0, 0, -1, 0, 1}}}, {"Oe", {ferrodrop::oersted, {-1, 0, 0, 1}}}};
    static const std::map<std::string_view, PhysicalUnit> plain{
        {"1", {}}, {"sec", {1, {0, 0, 1}}}, {"min", {60, {0, 0, 1}}}, {"h", {3600, {0, 0, 1}}},
        {"micron", {1e-6, {1}}}, {"microns", {1e-6, {1}}}, {"cc", {1e-6, {3}}},
        {"rpm", {turn / 60, {0, 0, -1, 0, 1}}}};
    static const std::map<std::string_view, double> prefixes{
        {"", 1}, {"p", 1e-12}, {"n", 1e-9}, {"u", 1e-6}, {"µ", 1e-6}, {"μ", 1e-6}, {"m", 1e-3},
        {"c", 1e-2}, {"k", 1e3}, {"M", 1e6}};
    // clang-format on
    if (plain.contains(name)) {
        return plain.at(name);
    }
    for (const auto& [prefix, factor] : prefixes) {
        if (name.starts_with(prefix) && prefixable.contains(name.substr(prefix.size()))) {
            PhysicalUnit unit = prefixable.at(name.substr(prefix.size()));
            unit.size *= factor;
            return unit;
        }
    }
    return std::nullopt;
}

// With spaces between the factors, and with plain digits for the powers.
std::string plainly_spelled(std::string_view spelled) {
    static const std::vector<std::pair<std::string_view, std::string_view>> replacements{
        {"**", ""}, {"^", ""},  {"*", " "}, {"·", " "}, {"⋅", " "}, {".", " "},
        {"⁻", "-"}, {"−", "-"}, {"¹", "1"}, {"²", "2"}, {"³", "3"}, {"\u00a0", " "}};
    std::string plain(spelled);
    for (const auto& [from, to] : replacements) {
        for (std::size_t at = 0; (at = plain.find(from, at)) != std::string::npos;) {
            plain.replace(at, from.size(), to);
        }
    }
    return plain;
}

// Multiplies the product by a factor such as "cm3", or divides it if the sign is -1.
bool take_factor(PhysicalUnit& product, std::string_view factor, int sign) {
    const std::size_t digits = std::min(factor.find_first_of("-0123456789", 1), factor.size());
    const std::optional<PhysicalUnit> unit = named_unit(factor.substr(0, digits));
    const std::optional<double> power =
        digits == factor.size() ? 1 : ferrodrop::strings::to_number(factor.substr(digits));
    if (!unit || !power || !ferrodrop::strings::is_whole(*power) || std::abs(*power) > 4 ||
        (factor.starts_with('1') && factor != "1")) {
        return false;
    }
    product.size *= std::pow(unit->size, sign * *power);
    for (std::size_t k = 0; k < product.powers.size(); ++k) {
        product.powers[k] += sign * static_cast<int>(*power) * unit->powers[k];
    }
    return true;
}

}  // namespace

std::optional<PhysicalUnit> parse_unit(std::string_view spelled) {
    using ferrodrop::strings::take_until;
    const std::string plain = plainly_spelled(spelled);
    PhysicalUnit product;
    int sign = 1;
    for (std::string_view rest = plain; !rest.empty(); sign = -1) {
        for (std::string_view part = take_until(rest, '/'); !part.empty();) {
            const std::string_view factor = take_until(part, ' ');
            if (!factor.empty() && !take_factor(product, factor, sign)) {
                return std::nullopt;
            }
        }
    }
    return plain.ends_with('/') ? std::nullopt : std::optional(product);
}

std::optional<NumberAndUnit> number_and_unit(std::string_view word) {
    using ferrodrop::strings::trimmed;
    word = trimmed(word);
    // The longest start that is a number, so that the e of "2emu" is left to the unit.
    for (std::size_t end = std::min(word.find_first_not_of("0123456789+-.eE"), word.size());
         end > 0; --end) {
        if (const std::optional<double> number = ferrodrop::strings::to_number(word.substr(0, end));
            number && std::isfinite(*number)) {
            return NumberAndUnit{*number, std::string(trimmed(word.substr(end)))};
        }
    }
    return std::nullopt;
}

}  // namespace driver
