/// Reads times, fields and aspect ratios from a table, and converts them to SI units.
#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "ferrodrop/analysis/measurements.hpp"
#include "ferrodrop/io/read_table.hpp"
#include "ferrodrop/io/table/column_choice.hpp"

namespace ferrodrop {

/// A column is given by its name, or by its number among the numeric ones, from 1. What is left
/// empty is taken from the header.
struct MeasurementLayout {
    std::string time{}, field{}, aspect{}, error{};
    /// Each may be a multiple, such as "40 ms" for a column that counts frames.
    std::string time_unit{}, field_unit{};
    /// Whether the rows are equilibria, whatever other columns there are.
    bool equilibria = false;
    /// Whether they are the semi-axes of drops at rest in a fast rotating field, and their columns.
    bool averaged = false;
    std::string a{}, a_error{}, b{}, b_error{};
    /// In m. Semi-axes that state a unit are divided by it.
    double radius = 0;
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

/// Takes the columns of one table, and says what it took.
class MeasurementReader {
public:
    explicit MeasurementReader(const TextTable& table)
        : table_(table), columns_(table), numbers_(table) {}

    MeasurementFile read(const MeasurementLayout& layout) {
        const std::size_t rows_each = layout.averaged ? 2 : 1;
        if (layout.averaged) {
            read_semi_axes(layout);
        } else {
            read_aspects(table_.has_header
                             ? layout
                             : in_usual_order(layout, table_, columns_.numeric_count()));
        }
        std::vector<Index> lines;
        for (const TableLine& row : table_.rows) {
            lines.insert(lines.end(), rows_each, row.number);
        }
        if (lists_spots() && !std::ranges::is_sorted(file_.data.times)) {
            sort_by_time(lines);
        }
        require_valid(file_.data, lines);
        const std::string unused = columns_.unused([](const TextColumn&) { return true; });
        file_.description =
            text(table_.rows.size(),
                 file_.data.steady() ? " equilibria: " : " rows: ", file_.description,
                 unused.empty() ? "" : "; not used: ", unused, listed_notes(table_.notes));
        return file_;
    }

private:
    /// TrackMate lists its spots in no order. In any other table, a time that goes back is damage.
    bool lists_spots() const {
        return std::ranges::any_of(table_.columns, [](const TextColumn& column) {
            return column.name == "POSITION_T" ||
                   std::ranges::count(column.aliases, "POSITION_T") > 0;
        });
    }

    void sort_by_time(std::vector<Index>& lines) {
        Measurements& data = file_.data;
        std::map<double, std::size_t> rows;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            if (const auto [twin, added] = rows.emplace(data.times[i], i); !added) {
                throw InputError(text("lines ", lines[twin->second], " and ", lines[i],
                                      " have the same time; export the track of one drop"));
            }
        }
        const auto reorder = [&](auto& column) {
            const auto old = std::exchange(column, {});
            for (auto row = rows.begin(); !old.empty() && row != rows.end(); ++row) {
                column.push_back(old[row->second]);
            }
        };
        for (std::vector<double>* column :
             {&data.times, &data.fields, &data.aspects, &data.errors}) {
            reorder(*column);
        }
        reorder(lines);
        file_.description += ", sorted by time";
    }

    MeasuredValues take(const Quantity& quantity, const std::string& wanted,
                        const std::string& unit = "") {
        const std::optional<std::size_t> j = columns_.take(quantity, wanted, !unit.empty());
        if (!j) {
            return MeasuredValues{};
        }
        MeasuredValues found = MeasuredColumn(table_, *j, quantity).read(unit, numbers_);
        file_.description += text(file_.description.empty() ? "" : ", ", quantity.role, " from ",
                                  column_label(table_, *j), found.unit);
        if (!found.assumption.empty()) {
            file_.assumptions.push_back(found.assumption);
        }
        return found;
    }

    void require_found(const std::vector<double>& values, const char* name,
                       const char* role) const {
        if (values.empty()) {
            throw InputError(text("no numeric column is named ", name,
                                  "; name it so, or say which is the ", role, " column",
                                  listed_notes(table_.notes)));
        }
    }

    /// The table may hold the square of the field, if its heading or the given unit says so.
    std::vector<double> fields(const MeasurementLayout& layout) {
        const Quantity& squared = rotating_quantities().squared_field;
        const bool said = squared.unit(layout.field_unit) || squared.is_called(layout.field);
        std::vector<double> values;
        if (!said) {
            values = take(measured_quantities().field, layout.field, layout.field_unit).values;
        }
        if (values.empty()) {
            values = take(squared, layout.field, layout.field_unit).values;
            for (double& value : values) {
                require_non_negative(value, "the squared field");
                value = std::sqrt(value);
            }
        }
        require_found(values, "H", "field");
        return values;
    }

    void read_aspects(const MeasurementLayout& layout) {
        const MeasuredQuantities& all = measured_quantities();
        Measurements& data = file_.data;
        if (!layout.equilibria) {
            data.times = take(all.time, layout.time, layout.time_unit).values;
        }
        data.fields = fields(layout);
        data.aspects = take(all.aspect, layout.aspect).values;
        require_found(data.aspects, "aspect", "aspect");
        const MeasuredValues errors = take(all.error, layout.error);
        for (Index i = 0; i < std::ssize(errors.values); ++i) {
            data.errors.push_back(errors.values[i] * (errors.relative ? data.aspects[i] : 1));
        }
        const std::string clocks = columns_.unused(could_be_time);
        if (data.steady() && !layout.equilibria && !(clocks + layout.time_unit).empty()) {
            throw InputError(
                text("no column is named t", clocks.empty() ? "" : ", but ", clocks,
                     clocks.empty() ? "" : " could be a time",
                     "; say which is the time column, or that the rows are equilibria"));
        }
    }

    /// Without a header the order is field, a, b or field, a, its error, b, its error.
    void read_semi_axes(MeasurementLayout layout) {
        const Index count = columns_.numeric_count();
        if (!table_.has_header && (count == 3 || count == 5) &&
            (layout.field + layout.a + layout.a_error + layout.b + layout.b_error).empty()) {
            std::tie(layout.field, layout.a, layout.a_error, layout.b, layout.b_error) =
                count == 3 ? std::tuple{"1", "2", "", "3", ""}
                           : std::tuple{"1", "2", "3", "4", "5"};
        }
        const std::vector<double> strengths = fields(layout);
        const RotatingQuantities& all = rotating_quantities();
        const std::array columns{take(all.a, layout.a), take(all.b, layout.b),
                                 take(all.a_error, layout.a_error),
                                 take(all.b_error, layout.b_error)};
        require_found(columns[0].values, "a", "a");
        require_found(columns[1].values, "b", "b");
        if (columns[2].values.size() != columns[3].values.size()) {
            throw InputError("one semi-axis has errors; give those of both or of neither");
        }
        Measurements& data = file_.data;
        data.averaged = true;
        for (std::size_t k = 0; k < columns.size() && !columns[k].values.empty(); ++k) {
            if (columns[k].unit.empty() != columns[k % 2].unit.empty()) {
                throw InputError(
                    "a semi-axis and its error must both state their unit, or neither");
            }
            std::vector<double>& into = k < 2 ? data.aspects : data.errors;
            into.resize(2 * strengths.size());
            for (std::size_t i = 0; i < strengths.size(); ++i) {
                into[2 * i + k % 2] =
                    columns[k].values[i] / (columns[k].unit.empty() ? 1 : layout.radius);
            }
        }
        for (const double strength : strengths) {
            data.fields.insert(data.fields.end(), 2, strength);
        }
    }

    const TextTable& table_;
    ColumnChoice columns_;
    NumberReader numbers_;
    MeasurementFile file_;
};

inline MeasurementFile measurements_in(std::string_view bytes, const MeasurementLayout& layout) {
    const std::string source = table_text(bytes);
    const TextTable table(source);
    return MeasurementReader(table).read(layout);
}

}  // namespace detail

/// Takes the tables that read_table does, but only the columns in use must hold numbers, and times
/// may be clock times. Throws InputError with the file, the line and the cause.
FERRODROP_API MeasurementFile read_measurements(const std::filesystem::path& path,
                                                const MeasurementLayout& layout = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
namespace ferrodrop {

FERRODROP_API MeasurementFile read_measurements(const std::filesystem::path& path,
                                                const MeasurementLayout& layout) {
    return naming_file(path, [&] { return detail::measurements_in(read_bytes(path), layout); });
}

}  // namespace ferrodrop
#endif
