/// Reads times, fields and aspect ratios from a table, and converts them to SI units.
#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/analysis/measurements.hpp"
#include "ferrodrop/core/units.hpp"
#include "ferrodrop/io/read_table.hpp"

namespace ferrodrop {

/// A column is given by its name, or by its number among the numeric ones, from 1. What is left
/// empty is taken from the header.
struct MeasurementLayout {
    std::string time{}, field{}, aspect{}, error{};
    std::string time_unit{}, field_unit{};
    /// Whether the rows are equilibria, whatever other columns there are.
    bool equilibria = false;
};

struct MeasurementFile {
    Measurements data;
    /// Which column was taken for what, in which unit.
    std::string description;
};

namespace detail {

struct UnitFactor {
    std::string_view name;
    double factor;
};

/// One quantity of a measurement, as headers spell it. The first unit is the default.
struct Quantity {
    std::string_view role;
    std::vector<std::string_view> names;
    std::vector<UnitFactor> units;

    std::optional<double> factor(std::string_view unit) const {
        const auto found = std::ranges::find_if(
            units, [&](const UnitFactor& known) { return same_word(known.name, unit); });
        return found == units.end() ? std::nullopt : std::optional(found->factor);
    }
};

/// Time, field, aspect ratio and error. A flux density is that in a non-magnetic outer fluid.
inline std::array<Quantity, 4> measured_quantities() {
    constexpr double tesla = 1 / vacuum_permeability;
    // clang-format off
    return {{{"time", {"t", "time"},
              {{"s", 1}, {"sec", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"µs", 1e-6}, {"μs", 1e-6},
               {"min", 60}, {"h", 3600}}},
             {"field", {"H", "H0", "field", "magnetic field", "B"},
              {{"A/m", 1}, {"kA/m", 1e3}, {"A/cm", 100}, {"Oe", oersted}, {"kOe", 1e3 * oersted},
               {"T", tesla}, {"mT", 1e-3 * tesla}, {"uT", 1e-6 * tesla}, {"µT", 1e-6 * tesla},
               {"μT", 1e-6 * tesla}, {"G", oersted}}},
             {"aspect", {"aspect", "aspect ratio", "a/b"}, {{"", 1}, {"-", 1}, {"1", 1}}},
             {"error", {"error", "err", "sigma", "stderr", "uncertainty", "aspect error",
                        "aspect err"},
              {{"", 1}, {"-", 1}, {"1", 1}, {"%", 0.01}}}}};
    // clang-format on
}

class MeasurementColumns {
public:
    explicit MeasurementColumns(const NumberTable& table) : table_(table) {}

    /// The values in SI units, or none if the table has no such column.
    std::vector<double> take(const Quantity& quantity, const std::string& wanted,
                             const std::string& given_unit) {
        const std::optional<Index> column = wanted.empty() ? recognized(quantity) : chosen(wanted);
        if (!column) {
            return {};
        }
        if (std::ranges::count(taken_, *column) > 0) {
            throw InputError(text(label(*column), " cannot be the ", quantity.role, " as well"));
        }
        taken_.push_back(*column);
        last_unit_ = unit_of(quantity, *column, given_unit);
        description_ += text(description_.empty() ? "" : ", ", quantity.role, " from ",
                             label(*column), last_unit_.empty() ? "" : " in ", last_unit_);
        const Scalars values = *quantity.factor(last_unit_) * table_.values.col(*column);
        return {values.begin(), values.end()};
    }

    const std::string& last_unit() const { return last_unit_; }
    const std::string& description() const { return description_; }

    std::string unused() const {
        std::string list;
        for (Index j = 0; j < table_.values.cols(); ++j) {
            if (std::ranges::count(taken_, j) == 0) {
                list += (list.empty() ? "" : ", ") + label(j);
            }
        }
        for (const std::string& name : table_.text_columns) {
            list += text(list.empty() ? "" : ", ", cited(name), " (not plain numbers)");
        }
        return list;
    }

private:
    std::string label(Index j) const {
        return table_.names.empty() ? text("column ", j + 1) : cited(table_.names[j]);
    }

    /// The unit in brackets, or at the end of a name such as t_ms, "t / ms" or "H, Oe".
    std::pair<std::string, std::string> name_and_unit(const Quantity& quantity, Index j) const {
        if (table_.names.empty()) {
            return {};
        }
        std::string name = table_.names[j];
        std::string unit(trimmed(table_.units[j]));
        std::ranges::replace(name, '_', ' ');
        for (std::size_t cut = 1; cut + 1 < name.size() && unit.empty(); ++cut) {
            const std::string_view tail = trimmed(std::string_view(name).substr(cut + 1));
            if (std::string_view(" /,").find(name[cut]) != std::string_view::npos &&
                quantity.factor(tail)) {
                unit = tail;
                name.resize(name.find_last_not_of(" /,", cut) + 1);
            }
        }
        return {name, unit};
    }

    std::optional<Index> recognized(const Quantity& quantity) const {
        // An exact spelling comes first: beside t, T is a temperature.
        for (const bool exact : {true, false}) {
            std::vector<Index> found;
            for (Index j = 0; j < std::ssize(table_.names); ++j) {
                const auto heading = name_and_unit(quantity, j);
                const auto spells = [&](std::string_view known) {
                    return exact ? heading.first == known : same_word(heading.first, known);
                };
                // B is a field only with the unit of one; b is the width.
                if (std::ranges::any_of(quantity.names, spells) &&
                    (!same_word(heading.first, "B") || quantity.factor(heading.second))) {
                    found.push_back(j);
                }
            }
            if (found.size() > 1) {
                throw InputError(text("both ", label(found[0]), " and ", label(found[1]),
                                      " could be the ", quantity.role, " column; choose one"));
            }
            if (!found.empty()) {
                return found[0];
            }
        }
        return std::nullopt;
    }

    Index chosen(const std::string& wanted) const {
        const std::optional<double> number = to_number(wanted);
        if (number && is_whole(*number) && *number >= 1 && *number <= table_.values.cols()) {
            return static_cast<Index>(*number) - 1;
        }
        if (const std::optional<Index> named = table_.column(wanted)) {
            return *named;
        }
        throw InputError(text("there is no column ", cited(wanted), " among the ",
                              table_.values.cols(), " numeric ones"));
    }

    std::string unit_of(const Quantity& quantity, Index j, const std::string& given) const {
        const std::string written = name_and_unit(quantity, j).second;
        std::string unit = !given.empty() ? given : written;
        unit = unit.empty() ? quantity.units[0].name : unit;
        if (!quantity.factor(unit)) {
            std::string known;
            for (const UnitFactor& candidate : quantity.units) {
                known += text(known.empty() ? "" : ", ", candidate.name);
            }
            throw InputError(text("the ", quantity.role, " in ", label(j), " has the unknown unit ",
                                  cited(unit), "; known are ", known));
        }
        if (quantity.factor(written) && quantity.factor(written) != quantity.factor(unit)) {
            throw InputError(text("the header gives the ", quantity.role, " in ", written,
                                  ", not in ", unit, "; correct one of them"));
        }
        return unit;
    }

    const NumberTable& table_;
    std::vector<Index> taken_;
    std::string last_unit_;
    std::string description_;
};

/// Without a header the order is [time,] field, aspect[, error]; two columns have no time.
inline MeasurementLayout in_usual_order(MeasurementLayout layout, Index columns) {
    const bool timed = columns > 2 && !layout.equilibria;
    if ((layout.time + layout.field + layout.aspect + layout.error).empty() &&
        columns <= (timed ? 4 : 3)) {
        Index next = timed ? 2 : 1;
        layout.time = timed ? "1" : "";
        for (std::string* column : {&layout.field, &layout.aspect, &layout.error}) {
            *column = next <= columns ? text(next++) : "";
        }
    }
    return layout;
}

inline MeasurementFile measurements_in(const NumberTable& table, MeasurementLayout layout) {
    if (table.names.empty()) {
        layout = in_usual_order(layout, table.values.cols());
    }
    const auto [time, field, aspect, error] = measured_quantities();
    MeasurementColumns columns(table);
    Measurements data;
    if (!layout.equilibria) {
        data.times = columns.take(time, layout.time, layout.time_unit);
    }
    data.fields = columns.take(field, layout.field, layout.field_unit);
    data.aspects = columns.take(aspect, layout.aspect, "");
    if (data.fields.empty() || data.aspects.empty()) {
        throw InputError(text("no numeric column is named ", data.fields.empty() ? "H" : "aspect",
                              "; name it so, or say which is the ",
                              data.fields.empty() ? "field" : "aspect", " column"));
    }
    data.errors = columns.take(error, layout.error, "");
    for (Index i = 0; i < std::ssize(data.errors) && columns.last_unit() == "%"; ++i) {
        data.errors[i] *= data.aspects[i];
    }
    const std::string unused = columns.unused();
    if (data.steady() && !layout.equilibria && !(unused + layout.time_unit).empty()) {
        throw InputError(text("no numeric column is named t",
                              unused.empty() ? "" : ", but there is ", unused,
                              "; say which is the time column, or that the rows are equilibria"));
    }
    require_valid(data, table.lines);
    return {data, text(data.size(), data.steady() ? " equilibria: " : " rows: ",
                       columns.description(), unused.empty() ? "" : "; not used: ", unused)};
}

}  // namespace detail

/// Takes any table that read_table does. Throws InputError with the file, the line and the cause.
inline MeasurementFile read_measurements(const std::filesystem::path& path,
                                         const MeasurementLayout& layout = {}) {
    const NumberTable table = read_table(path);
    return detail::naming_file(path, [&] { return detail::measurements_in(table, layout); });
}

}  // namespace ferrodrop
