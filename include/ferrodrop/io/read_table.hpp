/// Reads a table of numbers as people, instruments and spreadsheets save it.
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/table_header.hpp"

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

/// Fills in the names and units of `columns` from the lines above the data.
inline void name_columns(NumberTable& table, const std::vector<TableLine>& lines, std::size_t first,
                         char separator, const std::vector<std::size_t>& columns) {
    const std::size_t width = split_cells(lines[first].content, separator).size();
    Cells names;
    Cells units;
    // Comments may stand between the header and the data; a commented header is the last resort.
    std::size_t row = first;
    while (row > 0 && lines[row - 1].comment) {
        --row;
    }
    for (const std::size_t below : {row, first}) {
        if (below == 0 || !names.empty()) {
            continue;
        }
        names = header_cells(lines[below - 1], separator, width);
        const char between = heading_separator(lines[below - 1], separator);
        const Cells last = split_cells(lines[below - 1].content, between);
        const bool aligned = between != ' ' || last.size() == width;
        if (below > 1 && aligned && std::all_of(last.begin(), last.end(), is_unit)) {
            if (Cells above = header_cells(lines[below - 2], separator, width); !above.empty()) {
                names = std::move(above);
                units = last;
            }
        }
    }
    if (names.empty()) {
        // Decimal commas between commas show only by a header that is too short. A title has
        // spaces.
        const std::string_view above = row > 0 ? trimmed(lines[row - 1].content) : "";
        const std::size_t named = split_cells(above, separator).size();
        if (named > 1 && named < width && above.find(' ') == std::string_view::npos) {
            throw InputError(text("line ", lines[first].number, ": has ", width,
                                  " cells, but the header names ", named,
                                  "; decimal commas need semicolons or tabs between the columns"));
        }
        return;
    }
    units.resize(names.size());
    for (std::size_t j = 0; j < names.size(); ++j) {
        if (!names[j].empty() && std::count(columns.begin(), columns.end(), j) == 0) {
            table.text_columns.emplace_back(names[j]);
        }
    }
    for (const std::size_t j : columns) {
        std::string_view name = names[j];
        std::string_view unit = units[j];
        const std::size_t open = name.find_last_of("([");
        if (open != std::string_view::npos && open > 0 && is_bracketed(name.substr(open))) {
            unit = name.substr(open);
            name = trimmed(name.substr(0, open));
        }
        std::string& kept = table.names.emplace_back();
        for (std::size_t k = 0; k < name.size(); k += name.substr(k, 2) == "\"\"" ? 2 : 1) {
            kept += name[k];
        }
        table.units.emplace_back(is_bracketed(unit) ? unit.substr(1, unit.size() - 2) : unit);
    }
}

[[noreturn]] inline void refuse_cell(const TableLine& line, std::size_t column,
                                     std::string_view cell, std::string_view cause) {
    throw InputError(text("line ", line.number, ", column ", column + 1, ": ",
                          cell.empty() ? "an empty cell" : cited(cell), cause));
}

/// The numbers of each line in `columns`. The other cells must hold none.
inline void read_rows(NumberTable& table, const std::vector<TableLine>& lines, std::size_t first,
                      char separator, const std::vector<std::size_t>& columns) {
    std::vector<double> numbers;
    bool points = false;
    bool commas = false;
    for (std::size_t i = first; i < lines.size(); ++i) {
        if (lines[i].comment) {
            continue;
        }
        const Cells cells = split_cells(lines[i].content, separator);
        std::size_t found = 0;
        for (std::size_t j = 0; j < cells.size(); ++j) {
            const auto refuse = [&](std::string_view cause) {
                refuse_cell(lines[i], j, cells[j], cause);
            };
            const std::optional<double> value = to_number(cells[j]);
            if (found == columns.size() || columns[found] != j) {
                if (value) {
                    const Cells top = split_cells(lines[first].content, separator);
                    refuse_cell(
                        lines[first], j, j < top.size() ? top[j] : "",
                        text(" is not a number, but line ", lines[i].number, " has one there"));
                }
                if (!cells[j].empty() && table.names.empty()) {
                    refuse(" is not a number");
                }
                continue;
            }
            if (!value || !std::isfinite(*value)) {
                refuse(value ? " is not a finite number" : " is not a number");
            }
            // Beside an exponent, neither mark can be a thousands separator.
            if (cells[j].find_first_of("eEdD") == std::string_view::npos) {
                points |= cells[j].find('.') != std::string_view::npos;
                commas |= cells[j].find(',') != std::string_view::npos;
            }
            if (points && commas) {
                refuse(
                    " mixes decimal points and commas in one table; use one of them, and no "
                    "thousands separators");
            }
            numbers.push_back(*value);
            ++found;
        }
        if (found < columns.size()) {
            throw InputError(text("line ", lines[i].number, ": has ", found, " numbers, but line ",
                                  lines[first].number, " has ", columns.size()));
        }
        table.lines.push_back(lines[i].number);
    }
    table.values =
        Eigen::Map<const Table>(numbers.data(), std::ssize(columns), std::ssize(table.lines))
            .transpose();
}

inline NumberTable parse_table(std::string_view bytes) {
    const std::string source = plain_typography(decode_text(bytes));
    const std::vector<TableLine> lines = table_lines(source);
    const char separator = table_separator(lines);
    const std::size_t first = first_data_line(lines, separator);
    const Cells cells = split_cells(lines[first].content, separator);
    std::vector<std::size_t> columns;
    for (std::size_t j = 0; j < cells.size(); ++j) {
        if (to_number(cells[j])) {
            columns.push_back(j);
        }
    }
    NumberTable table;
    name_columns(table, lines, first, separator, columns);
    read_rows(table, lines, first, separator, columns);
    return table;
}

}  // namespace detail

/// Reads numbers separated by commas, semicolons, tabs, bars or spaces, below any titles and a
/// header. Named columns of text are left out. Throws InputError with the file, line and cause.
inline NumberTable read_table(const std::filesystem::path& path) {
    return detail::naming_file(path, [&] { return detail::parse_table(detail::read_bytes(path)); });
}

}  // namespace ferrodrop
