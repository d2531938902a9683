/// The quantities of a measurement, with the names and units by which tables call them.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/core/units.hpp"
#include "ferrodrop/io/strings.hpp"

namespace ferrodrop::detail {

/// Makes one word of A/m, A m^-1, A·m⁻¹, A_per_m and R's A.m.
inline std::string unit_letters(std::string_view unit) {
    std::string letters(unit);
    for (const std::string_view mark :
         {" ", "/", ".", "_", "*", "^", "{", "}", "$", "\\", "·", "-1", "⁻¹", "per"}) {
        for (std::size_t at = 0; (at = letters.find(mark, at)) != std::string::npos;) {
            letters.erase(at, mark.size());
        }
    }
    return letters;
}

struct Unit {
    std::string_view name;
    /// Its size in SI units.
    double factor;
};

struct Quantity {
    std::string_view role;
    std::vector<std::string_view> names;
    /// The first is assumed where none is stated.
    std::vector<Unit> units;
    /// Words that point to it only in a heading that also has one of its units.
    std::vector<std::string_view> hints{};

    std::optional<Unit> unit(std::string_view spelled) const {
        const std::string letters = unit_letters(spelled);
        const auto found = std::ranges::find_if(
            units, [&](const Unit& known) { return same_word(unit_letters(known.name), letters); });
        return found == units.end() ? std::nullopt : std::optional(*found);
    }

    bool is_called(std::string_view name) const {
        return std::ranges::any_of(names, [&](auto known) { return same_word(name, known); });
    }

    bool has_dimension() const { return !units[0].name.empty(); }

    /// The name and the unit in a heading such as t_ms, "t / ms", "H, Oe", "H in Oe" or R's H..Oe.
    std::pair<std::string, std::string> name_and_unit(std::string heading) const {
        std::ranges::replace(heading, '_', ' ');
        std::ranges::replace(heading, '.', ' ');
        std::string name(trimmed(heading));
        for (std::size_t cut = 1; cut + 1 < name.size(); ++cut) {
            const std::optional<Unit> tail =
                is_one_of(name[cut], " /,") ? unit(name.substr(cut + 1)) : std::nullopt;
            if (tail && !tail->name.empty()) {
                name.resize(name.find_last_not_of(" /,", cut) + 1);
                name.resize(name.size() - (name.ends_with(" in") ? 3 : 0));
                return {name, std::string(tail->name)};
            }
        }
        return {name, ""};
    }
};

/// In the order of the columns of a table that has no header.
struct MeasuredQuantities {
    Quantity time, field, aspect, error;

    std::array<const Quantity*, 4> all() const { return {&time, &field, &aspect, &error}; }
};

/// A flux density is that in a non-magnetic outer fluid.
inline const MeasuredQuantities& measured_quantities() {
    constexpr double tesla = 1 / vacuum_permeability;
    // clang-format off
    static const MeasuredQuantities quantities{
        {"time", {"t", "time", "timestamp", "elapsed time"},
         {{"s", 1}, {"sec", 1}, {"seconds", 1}, {"ms", 1e-3}, {"msec", 1e-3},
          {"milliseconds", 1e-3}, {"us", 1e-6}, {"µs", 1e-6}, {"μs", 1e-6}, {"microseconds", 1e-6},
          {"min", 60}, {"minutes", 60}, {"h", 3600}, {"hours", 3600}}},
        {"field", {"H", "H0", "field", "magnetic field", "applied field", "field strength", "B"},
         {{"A/m", 1}, {"kA/m", 1e3}, {"A/cm", 100}, {"Oe", oersted}, {"oersted", oersted},
          {"oersteds", oersted}, {"kOe", 1e3 * oersted}, {"T", tesla}, {"tesla", tesla},
          {"mT", 1e-3 * tesla}, {"millitesla", 1e-3 * tesla}, {"uT", 1e-6 * tesla},
          {"µT", 1e-6 * tesla}, {"μT", 1e-6 * tesla}, {"microtesla", 1e-6 * tesla},
          {"G", oersted}, {"Gs", oersted}, {"gauss", oersted}, {"kG", 1e3 * oersted}},
         {"mu0H", "µ0H", "μ0H", "µ₀H", "μ₀H", "u0H", "B0", "flux", "induction"}},
        {"aspect", {"aspect", "aspect ratio", "a/b", "a b"},
         {{"", 1}, {"-", 1}, {"--", 1}, {"1", 1}}},
        {"error", {"error", "err", "sigma", "stderr", "uncertainty", "aspect error", "aspect err",
                   "std error", "standard error"},
         {{"", 1}, {"-", 1}, {"--", 1}, {"1", 1}, {"%", 0.01}}}};
    // clang-format on
    return quantities;
}

/// Per volume. Gauss and oersted are left out, since they may stand for M or for 4 pi M.
inline const Quantity& magnetisation_quantity() {
    constexpr double tesla = 1 / vacuum_permeability;
    // clang-format off
    static const Quantity quantity{
        "magnetisation", {"M", "magnetisation", "magnetization"},
        {{"A/m", 1}, {"kA/m", 1e3}, {"A/cm", 100}, {"emu/cc", 1e3}, {"emu/cm3", 1e3},
         {"emu/cm^3", 1e3}, {"emu/cm³", 1e3}, {"emu/mL", 1e3}, {"T", tesla}, {"mT", 1e-3 * tesla}},
        {"mu0M", "µ0M", "μ0M", "µ₀M", "μ₀M", "u0M", "moment", "polarisation", "polarization"}};
    // clang-format on
    return quantity;
}

/// Those of a whole sample's moment, or of that per mass.
inline bool is_moment_unit(std::string_view word) {
    constexpr std::array<std::string_view, 8> units{"emu", "memu", "emug",  "Am2",
                                                    "Am²", "JT",   "Am2kg", "Am²kg"};
    return std::ranges::count(units, unit_letters(word)) > 0;
}

/// What is recorded of a drop in a fast rotating field.
struct RotatingQuantities {
    Quantity squared_field, a, a_error, b, b_error;
};

inline const RotatingQuantities& rotating_quantities() {
    constexpr double gauss2 = oersted * oersted;
    // Without a unit, a length is over the drop's radius.
    static const std::vector<Unit> lengths{{"", 1},      {"m", 1},     {"cm", 1e-2}, {"mm", 1e-3},
                                           {"um", 1e-6}, {"µm", 1e-6}, {"μm", 1e-6}};
    // clang-format off
    static const RotatingQuantities quantities{
        {"squared field", {"H2", "H^2", "H²"},
         {{"A^2/m^2", 1}, {"A²/m²", 1}, {"kA^2/m^2", 1e6}, {"Oe^2", gauss2}, {"Oe²", gauss2},
          {"G^2", gauss2}, {"G²", gauss2}, {"mT^2", 100 * gauss2}, {"mT²", 100 * gauss2}}},
        {"longer semi-axis", {"a", "a/R"}, lengths},
        {"error of a", {"a error", "a err", "error a", "err a", "da", "sigma a"}, lengths},
        {"shorter semi-axis", {"b", "b/R"}, lengths},
        {"error of b", {"b error", "b err", "error b", "err b", "db", "sigma b"}, lengths}};
    // clang-format on
    return quantities;
}

/// The units of what else is often recorded beside a drop.
inline bool is_other_unit(std::string_view word) {
    constexpr std::array<std::string_view, 16> units{
        "m", "cm", "mm", "um", "µm", "μm", "nm", "px", "K", "C", "°C", "A", "mA", "V", "Hz", "deg"};
    return std::ranges::find(units, word) != units.end();
}

/// Spelled exactly so: a cell "H" is a name, although h is an hour.
inline bool is_unit(std::string_view word) {
    const auto has = [&](const Quantity* quantity) {
        return std::ranges::find(quantity->units, word, &Unit::name) != quantity->units.end();
    };
    return std::ranges::any_of(measured_quantities().all(), has) ||
           has(&magnetisation_quantity()) || is_other_unit(word) || word == "1/s" ||
           word == "emu" || word == "emu/g";
}

/// Whether a heading, less any unit in brackets, names a measured quantity.
inline bool names_a_quantity(std::string_view heading) {
    return std::ranges::any_of(measured_quantities().all(), [&](const Quantity* quantity) {
        return quantity->is_called(quantity->name_and_unit(std::string(heading)).first);
    });
}

}  // namespace ferrodrop::detail
