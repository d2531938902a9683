/// Reads times, fields and aspect ratios from a table, and converts them to SI units.
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/analysis/measurements.hpp"
#include "ferrodrop/io/read_table.hpp"
#include "ferrodrop/io/table/column_choice.hpp"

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
    /// Which column was taken for what, in which unit, and what was not used.
    std::string description;
    /// A sentence for each unit that the file does not state. Show them with any result.
    std::vector<std::string> assumptions{};
};

namespace detail {

/// Where there is no header, a line of words may be one that could not be matched. It passes only
/// if it agrees with the order that is assumed, and is a comment or states a unit.
inline void require_no_lost_header(const TextTable& table, const MeasurementLayout& usual) {
    const MeasuredQuantities& all = measured_quantities();
    for (const TableNote& note : table.notes) {
        const std::vector<const Quantity*> named = quantities_named(note.line.content);
        const auto absent = [&](const Quantity* quantity) {
            return (quantity == &all.time && usual.time.empty()) ||
                   (quantity == &all.error && usual.error.empty());
        };
        const bool states_unit = !unit_mentions(note.line.content, all.field, false).empty() ||
                                 !unit_mentions(note.line.content, all.time, false).empty();
        const bool skips_time = !usual.time.empty() && named.size() > 1 && named[0] != &all.time;
        if (std::ranges::any_of(named, absent) || !std::ranges::is_sorted(named) || skips_time ||
            !(note.line.comment || (states_unit && !named.empty()))) {
            throw InputError(text(note.citation(), ", cannot be matched to the ",
                                  table.columns.size(), " columns; separate the names as the ",
                                  "numbers are, or give the columns by their numbers"));
        }
    }
}

/// Without a header the order is [time,] field, aspect[, error]; two columns have no time.
inline MeasurementLayout in_usual_order(MeasurementLayout layout, const TextTable& table,
                                        Index columns) {
    const bool timed = columns > 2 && !layout.equilibria;
    if ((layout.time + layout.field + layout.aspect + layout.error).empty() &&
        columns <= (timed ? 4 : 3)) {
        Index next = timed ? 2 : 1;
        layout.time = timed ? "1" : "";
        for (std::string* column : {&layout.field, &layout.aspect, &layout.error}) {
            *column = next <= columns ? text(next++) : "";
        }
        require_no_lost_header(table, layout);
    }
    return layout;
}

/// The first few notes, each after a semicolon.
inline std::string listed_notes(const std::vector<TableNote>& notes) {
    constexpr std::size_t most = 6;
    std::string list;
    for (std::size_t k = 0; k < std::min(most, notes.size()); ++k) {
        list += text("; ", k == 0 ? "taken as remarks: " : "", notes[k].citation());
    }
    return notes.size() > most ? text(list, "; and ", notes.size() - most, " more lines") : list;
}

inline MeasurementFile measurements_in(std::string_view bytes, MeasurementLayout layout) {
    const std::string source = table_text(bytes);
    const TextTable table(source);
    ColumnChoice columns(table);
    if (!table.has_header) {
        layout = in_usual_order(layout, table, columns.numeric_count());
    }
    MeasurementFile file;
    NumberReader numbers(table);
    const auto read = [&](const Quantity& quantity, const std::string& wanted,
                          const std::string& unit) {
        const std::optional<std::size_t> j = columns.take(quantity, wanted);
        if (!j) {
            return MeasuredValues{};
        }
        MeasuredValues found = MeasuredColumn(table, *j, quantity).read(unit, numbers);
        file.description += text(file.description.empty() ? "" : ", ", quantity.role, " from ",
                                 column_label(table, *j), found.unit);
        if (!found.assumption.empty()) {
            file.assumptions.push_back(found.assumption);
        }
        return found;
    };
    const MeasuredQuantities& all = measured_quantities();
    Measurements& data = file.data;
    if (!layout.equilibria) {
        data.times = read(all.time, layout.time, layout.time_unit).values;
    }
    data.fields = read(all.field, layout.field, layout.field_unit).values;
    data.aspects = read(all.aspect, layout.aspect, "").values;
    if (data.fields.empty() || data.aspects.empty()) {
        throw InputError(text("no numeric column is named ", data.fields.empty() ? "H" : "aspect",
                              "; name it so, or say which is the ",
                              data.fields.empty() ? "field" : "aspect", " column",
                              listed_notes(table.notes)));
    }
    const MeasuredValues errors = read(all.error, layout.error, "");
    for (Index i = 0; i < std::ssize(errors.values); ++i) {
        data.errors.push_back(errors.values[i] * (errors.relative ? data.aspects[i] : 1));
    }
    const std::string clocks = columns.unused(could_be_time);
    if (data.steady() && !layout.equilibria && !(clocks + layout.time_unit).empty()) {
        throw InputError(text("no column is named t", clocks.empty() ? "" : ", but ", clocks,
                              clocks.empty() ? "" : " could be a time",
                              "; say which is the time column, or that the rows are equilibria"));
    }
    std::vector<Index> lines(table.rows.size());
    std::ranges::transform(table.rows, lines.begin(), &TableLine::number);
    require_valid(data, lines);
    const std::string unused = columns.unused([](const TextColumn&) { return true; });
    file.description =
        text(data.size(), data.steady() ? " equilibria: " : " rows: ", file.description,
             unused.empty() ? "" : "; not used: ", unused, listed_notes(table.notes));
    return file;
}

}  // namespace detail

/// Takes the tables that read_table does, but only the columns in use must hold numbers, and times
/// may be clock times. Throws InputError with the file, the line and the cause.
FERRODROP_API MeasurementFile read_measurements(const std::filesystem::path& path,
                                                const MeasurementLayout& layout = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop {

FERRODROP_API MeasurementFile read_measurements(const std::filesystem::path& path,
                                                const MeasurementLayout& layout) {
    return naming_file(path, [&] { return detail::measurements_in(read_bytes(path), layout); });
}

}  // namespace ferrodrop
#endif
