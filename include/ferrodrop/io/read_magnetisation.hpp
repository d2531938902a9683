/// Reads a magnetisation curve as magnetometers and spreadsheets save it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "ferrodrop/analysis/tidy_curve.hpp"

namespace ferrodrop {

struct StatedUnit {
    /// As the file spells it, or empty if it states none.
    std::string name;
    /// Its size in A/m, if it is a usual one. A flux density is divided by mu0.
    std::optional<double> size;
};

struct MagnetisationFile {
    /// In the file's units.
    TidyCurve curve;
    StatedUnit field_unit, unit;
    /// Which column was taken for what, in which unit, and what was not used.
    std::string description;
};

/// Takes the tables that read_table does, but only the columns of H and M must hold numbers. Their
/// rows go through `tidy_curve`.
/// @throws InputError with the file and the cause.
FERRODROP_API MagnetisationFile read_magnetisation(const std::filesystem::path& path);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
#include "ferrodrop/io/table/curve_columns.hpp"

namespace ferrodrop {
namespace detail {

/// A file often holds the loops of several temperatures, which must not be averaged.
inline void require_one_temperature(const TextTable& table) {
    for (const TextColumn& column : table.columns) {
        const bool kelvin = column.unit == "K" || column.unit == "°C";
        double least = HUGE_VAL;
        double most = -HUGE_VAL;
        for (std::size_t i = 0; kelvin && i < column.cells.size(); ++i) {
            least = std::min(least, to_number(column.cells[i]).value_or(least));
            most = std::max(most, to_number(column.cells[i]).value_or(most));
        }
        if (most - least > 8) {
            throw InputError(text(cited(column.name), " runs from ", least, " to ", most, " ",
                                  column.unit, "; keep the rows of one temperature"));
        }
    }
}

inline MagnetisationFile magnetisation_in(std::string_view bytes) {
    const std::string source = table_text(bytes);
    const TextTable table(source);
    const auto [h, m] = curve_columns(table);
    NumberReader numbers(table);
    std::vector<double> fields;
    std::vector<double> values;
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
        const auto read = [&](std::size_t j) {
            const std::string_view cell = table.columns[j].cells[i];
            return numbers.read(i, j,
                                value_with_unit(cell).value_or(ValueWithUnit{cell, ""}).number);
        };
        // An instrument leaves the cell of a failed reading empty, but fills in other columns.
        if (!table.columns[m.index].cells[i].empty() || table.columns.size() == 2) {
            fields.push_back(read(h.index));
            values.push_back(read(m.index));
        }
    }
    if (!std::ranges::is_sorted(fields) || !std::ranges::is_sorted(values)) {
        require_one_temperature(table);
    }
    MagnetisationFile file{tidy_curve(fields, values), {}, {}, text(fields.size(), " rows")};
    if (const std::size_t blank = table.rows.size() - fields.size(); blank > 0) {
        file.description += text(" (and ", blank, " without a magnetisation)");
    }
    for (const auto& [column, unit] : {std::pair{h, &file.field_unit}, {m, &file.unit}}) {
        const std::optional<Unit> known = column.quantity->unit(column.unit);
        *unit = {column.unit, known ? std::optional(known->factor) : std::nullopt};
        file.description += text(unit == &file.unit ? ", " : ": ", column.quantity->role, " from ",
                                 column_label(table, column.index),
                                 column.unit.empty() ? " without a unit" : " in ", column.unit);
    }
    if (h.unit.empty() || m.unit.empty()) {
        file.description += listed_notes(table.notes);
    }
    return file;
}

}  // namespace detail

FERRODROP_API MagnetisationFile read_magnetisation(const std::filesystem::path& path) {
    return naming_file(path, [&] { return detail::magnetisation_in(read_bytes(path)); });
}

}  // namespace ferrodrop
#endif
