/// What a cell may hold besides a plain number: a number with its unit, or a clock time.
#pragma once

#include <chrono>
#include <optional>
#include <string_view>

#include "ferrodrop/io/table/quantities.hpp"

namespace ferrodrop::detail {

inline constexpr std::string_view decimal_digits = "0123456789";

struct ValueWithUnit {
    std::string_view number, unit;
};

/// Such as "1.3 Oe" or "20ms".
inline std::optional<ValueWithUnit> value_with_unit(std::string_view cell) {
    const std::size_t end = cell.find_last_of(decimal_digits) + 1;
    const ValueWithUnit value{cell.substr(0, end), trimmed(cell.substr(end))};
    const bool found = !value.unit.empty() && to_number(value.number) && is_unit(value.unit);
    return found ? std::optional(value) : std::nullopt;
}

struct ClockTime {
    /// Since midnight, or since 1970 if `dated`.
    double seconds = 0;
    bool dated = false;
    /// Such as 10:15, which is read as minutes and seconds but may be hours and minutes.
    bool ambiguous = false;
};

/// The days from 1970 to a date such as 2024-05-01.
inline std::optional<double> days_of_date(std::string_view date) {
    namespace chrono = std::chrono;
    if (date.size() != 10 || date[4] != '-' || date[7] != '-' ||
        date.find_first_not_of("0123456789-") != std::string_view::npos) {
        return std::nullopt;
    }
    const auto part = [&](std::size_t first, std::size_t count) {
        return static_cast<int>(to_number(date.substr(first, count)).value_or(0));
    };
    const auto day = chrono::year(part(0, 4)) / part(5, 2) / part(8, 2);
    return day.ok() ? std::optional<double>(chrono::sys_days(day).time_since_epoch().count())
                    : std::nullopt;
}

/// Such as 10:15:00, 15:00.25, 2:15:00 PM or 2024-05-01T10:15:00Z.
inline std::optional<ClockTime> clock_time(std::string_view cell) {
    if (cell.find(':') == std::string_view::npos) {
        return std::nullopt;
    }
    const std::optional<double> days = days_of_date(cell.substr(0, 10));
    if (days && cell.size() > 11) {
        cell = cell.substr(11, cell.size() - (cell.ends_with('Z') ? 12 : 11));
    }
    const std::string_view end = cell.substr(std::max<std::size_t>(cell.size(), 2) - 2);
    const bool twelve_hours = same_word(end, "AM") || same_word(end, "PM");
    cell = trimmed(cell.substr(0, cell.size() - (twelve_hours ? 2 : 0)));
    const auto colons = std::ranges::count(cell, ':');
    if (colons < 1 || colons > 2 || cell.find_first_not_of("0123456789:.,") != cell.npos) {
        return std::nullopt;
    }
    const bool has_fraction = cell.find_first_of(".,") != std::string_view::npos;
    double seconds = 0;
    for (int k = 0; k <= colons; ++k) {
        const std::optional<double> part = to_number(take_until(cell, ':'));
        if (!part || (k > 0 && *part >= 61) || (k < colons && !is_whole(*part))) {
            return std::nullopt;
        }
        seconds = 60 * seconds + *part;
    }
    const bool of_the_day = days || twelve_hours;
    seconds *= colons == 1 && of_the_day ? 60 : 1;
    if (twelve_hours) {
        seconds = std::fmod(seconds, 12 * 3600) + (same_word(end, "PM") ? 12 * 3600 : 0);
    }
    return ClockTime{seconds + 24 * 3600 * days.value_or(0), days.has_value(),
                     colons == 1 && !of_the_day && !has_fraction};
}

inline bool is_value(std::string_view cell) {
    return to_number(cell) || value_with_unit(cell) || clock_time(cell);
}

}  // namespace ferrodrop::detail
