/// The data of a table as columns of text, before anything is asked of their contents.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/io/table/lines.hpp"

namespace ferrodrop::detail {

struct TextColumn {
    /// One for each row.
    Cells cells;
    std::string name{};
    /// From brackets in the heading, or from a row of units.
    std::string unit{};
    /// Whether it only labels the rows, as R and pandas do.
    bool row_labels = false;
    /// What the other lines of a header call it, as TrackMate's three lines of names do.
    Cells aliases{};

    bool is_empty() const { return count_filled(cells) == 0; }
    bool has_values() const { return std::ranges::any_of(cells, is_value); }
    bool has_plain_numbers() const {
        return std::ranges::any_of(cells, [](auto cell) { return to_number(cell).has_value(); });
    }
};

struct TextColumns {
    std::vector<TextColumn> columns;
    /// The line of each row.
    std::vector<TableLine> rows;

    [[noreturn]] void refuse_cell(std::size_t row, std::size_t j, std::string_view cause) const {
        const std::string_view cell = columns[j].cells[row];
        throw InputError(text("line ", rows[row].number, ", column ", j + 1, ": ",
                              cell.empty() ? "an empty cell" : cited(cell), cause));
    }

    [[noreturn]] void refuse_short_row(std::size_t row, std::size_t full) const {
        const auto values = [&](std::size_t i) {
            return std::ranges::count_if(columns, [i](auto& c) { return is_value(c.cells[i]); });
        };
        throw InputError(text("line ", rows[row].number, ": has ", values(row),
                              " numbers, but line ", rows[full].number, " has ", values(full)));
    }
};

/// Reads cells as numbers, and sees to it that they all have the same decimal mark.
class NumberReader {
public:
    explicit NumberReader(const TextColumns& table) : table_(table) {}

    /// `digits` is the cell, less any unit.
    double read(std::size_t row, std::size_t column, std::string_view digits) {
        const std::optional<double> value = to_number(digits);
        if (!value || !std::isfinite(*value)) {
            table_.refuse_cell(row, column, value ? " is not a finite number" : " is not a number");
        }
        // Beside an exponent, neither mark can be a thousands separator.
        if (digits.find_first_of("eEdD") == std::string_view::npos) {
            points_ |= digits.find('.') != std::string_view::npos;
            commas_ |= digits.find(',') != std::string_view::npos;
        }
        if (points_ && commas_) {
            table_.refuse_cell(row, column,
                               " mixes decimal points and commas in one table; use one of them, "
                               "and no thousands separators");
        }
        return *value;
    }

private:
    const TextColumns& table_;
    bool points_ = false;
    bool commas_ = false;
};

/// Between spaces, what follows the columns that most rows fill with values is one remark.
inline void join_remarks(std::vector<Cells>& rows) {
    std::vector<std::size_t> values;
    for (const Cells& cells : rows) {
        values.resize(std::max(values.size(), cells.size()));
        for (std::size_t j = 0; j < cells.size(); ++j) {
            values[j] += is_value(cells[j]) ? 1 : 0;
        }
    }
    while (!values.empty() && 2 * values.back() < rows.size()) {
        values.pop_back();
    }
    for (Cells& cells : rows) {
        if (cells.size() > values.size() + 1) {
            cells[values.size()] = joined_cells(cells[values.size()], cells.back());
            cells.resize(values.size() + 1);
        }
    }
}

/// Tabs that only align the columns leave every row with as many filled cells, in varying places.
inline void join_runs_of_tabs(std::vector<Cells>& rows) {
    const auto as_full = [&](const Cells& row) {
        return count_filled(row) == count_filled(rows[0]);
    };
    const auto as_wide = [&](const Cells& row) { return row.size() == rows[0].size(); };
    if (std::ranges::all_of(rows, as_full) && !std::ranges::all_of(rows, as_wide)) {
        for (Cells& cells : rows) {
            std::erase(cells, "");
        }
    }
}

/// Spaces cannot mark an empty cell, so a short row must show by its alignment what it lacks.
inline void require_aligned(const TextColumns& table) {
    const std::vector<TextColumn>& columns = table.columns;
    const auto last = std::find_if(columns.rbegin(), columns.rend(),
                                   [](const TextColumn& column) { return column.has_values(); });
    if (last == columns.rend()) {
        return;
    }
    const std::size_t full = std::ranges::find_if(last->cells, is_value) - last->cells.begin();
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
        for (std::size_t j = 0; last->cells[i].empty() && j < columns.size(); ++j) {
            const auto ends = [&](std::size_t row) {
                const std::string_view cell = columns[j].cells[row];
                const auto from = cell.data() - table.rows[row].content.data();
                return std::pair{from, from + std::ssize(cell)};
            };
            if (!columns[j].cells[i].empty() && !columns[j].cells[full].empty() &&
                ends(i).first != ends(full).first && ends(i).second != ends(full).second) {
                table.refuse_short_row(i, full);
            }
        }
    }
}

/// Leaves out the comments. A row that ends early has empty cells.
inline TextColumns text_columns(std::span<const TableLine> lines, char separator) {
    TextColumns table;
    std::vector<Cells> rows;
    for (const TableLine& line : lines) {
        if (!line.comment) {
            table.rows.push_back(line);
            rows.push_back(split_cells(line.content, separator));
        }
    }
    if (separator == ' ') {
        join_remarks(rows);
    } else if (separator == '\t') {
        join_runs_of_tabs(rows);
    }
    std::size_t width = 0;
    std::size_t bytes = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        width = std::max(width, rows[i].size());
        bytes += table.rows[i].content.size();
    }
    // One stray line must not multiply the memory that a table takes.
    if (width * rows.size() > 8 * bytes + 1000) {
        throw InputError(text("a line has ", width, " cells, far more than the others"));
    }
    table.columns.resize(width, {Cells(rows.size())});
    for (std::size_t i = 0; i < rows.size(); ++i) {
        for (std::size_t j = 0; j < rows[i].size(); ++j) {
            table.columns[j].cells[i] = rows[i][j];
        }
    }
    if (separator == ' ') {
        require_aligned(table);
    }
    return table;
}

}  // namespace ferrodrop::detail
