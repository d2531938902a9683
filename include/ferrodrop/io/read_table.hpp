/// Reads a table of numbers as people, instruments and spreadsheets save it.
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/linkage.hpp"
#include "ferrodrop/io/table/text_table.hpp"

namespace ferrodrop {

/// The numeric columns of a file.
struct NumberTable {
    Table values;
    /// One for each column, or none if the file has no header.
    std::vector<std::string> names;
    /// Beside each name, what "t (ms)", "t [ms]" or a row of units gives; else "". The values are
    /// as in the file: converting them is up to the caller.
    std::vector<std::string> units;
    /// The line of each row, counted from 1.
    std::vector<Index> lines;
    /// The headings of the columns that hold no numbers, and are left out.
    std::vector<std::string> text_columns;
    /// The titles, comments and other words that are neither names nor units, each with its line.
    std::vector<std::string> notes{};

    /// The column of this name: spelled exactly so, or else in any case. Throws InputError if two
    /// columns fit equally.
    [[nodiscard]] std::optional<Index> column(std::string_view name) const {
        std::optional<Index> found;
        const bool exact = std::find(names.begin(), names.end(), name) != names.end();
        for (Index j = 0; j < std::ssize(names); ++j) {
            if (exact ? names[j] == name : detail::same_word(names[j], name)) {
                if (found) {
                    throw InputError("two columns are named " + detail::cited(name));
                }
                found = j;
            }
        }
        return found;
    }
};

namespace detail {

/// The columns with numbers. Without a header, nothing tells a column of text from damage.
inline std::vector<std::size_t> numeric_columns(const TextTable& table) {
    std::vector<std::size_t> numeric;
    for (std::size_t j = 0; j < table.columns.size(); ++j) {
        const TextColumn& column = table.columns[j];
        if (column.has_plain_numbers() || (!table.has_header && !column.is_empty())) {
            numeric.push_back(j);
        }
    }
    if (numeric.empty()) {
        throw InputError("holds no column of plain numbers");
    }
    return numeric;
}

inline NumberTable parse_table(std::string_view bytes) {
    const std::string source = table_text(bytes);
    const TextTable table(source);
    const std::vector<std::size_t> numeric = numeric_columns(table);
    NumberTable result;
    result.values.resize(std::ssize(table.rows), std::ssize(numeric));
    NumberReader numbers(table);
    const Cells& last = table.columns[numeric.back()].cells;
    for (Index i = 0; i < result.values.rows(); ++i) {
        if (last[i].empty() && i > 0) {
            table.refuse_short_row(i, 0);
        }
        for (Index k = 0; k < result.values.cols(); ++k) {
            result.values(i, k) = numbers.read(i, numeric[k], table.columns[numeric[k]].cells[i]);
        }
        result.lines.push_back(table.rows[i].number);
    }
    for (std::size_t j = 0; table.has_header && j < table.columns.size(); ++j) {
        const TextColumn& column = table.columns[j];
        if (std::ranges::binary_search(numeric, j)) {
            result.names.push_back(column.name);
            result.units.push_back(column.unit);
        } else if (!column.name.empty()) {
            result.text_columns.push_back(column.name);
        }
    }
    for (const TableNote& note : table.notes) {
        result.notes.push_back(note.citation());
    }
    return result;
}

}  // namespace detail

/// Reads numbers separated by commas, semicolons, tabs, bars or spaces, below any titles and a
/// header. Named columns of text are left out. Throws InputError with the file, line and cause.
FERRODROP_API NumberTable read_table(const std::filesystem::path& path);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(FILES)
namespace ferrodrop {

FERRODROP_API NumberTable read_table(const std::filesystem::path& path) {
    return naming_file(path, [&] { return detail::parse_table(read_bytes(path)); });
}

}  // namespace ferrodrop
#endif
