/// Recognises the names and units above the columns of a table.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "ferrodrop/io/table_lines.hpp"

namespace ferrodrop::detail {

inline bool is_bracketed(std::string_view cell) {
    return (cell.starts_with('(') && cell.ends_with(')')) ||
           (cell.starts_with('[') && cell.ends_with(']'));
}

inline bool is_unit(std::string_view cell) {
    constexpr std::array<std::string_view, 15> units{
        "", "-", "s", "ms", "min", "m", "cm", "mm", "um", "µm", "A/m", "kA/m", "Oe", "mT", "1/s"};
    return is_bracketed(cell) || std::find(units.begin(), units.end(), cell) != units.end();
}

/// Makes one cell of "t" and "(s)", which a space has parted.
inline Cells with_units_joined(const Cells& cells) {
    Cells joined;
    for (const std::string_view cell : cells) {
        if (is_bracketed(cell) && !joined.empty() && !joined.back().empty() &&
            !is_bracketed(joined.back())) {
            joined.back() = {&joined.back().front(), &cell.back() + 1};
        } else {
            joined.push_back(cell);
        }
    }
    return joined;
}

/// Above data that tabs separate, a heading may be typed with spaces.
inline char heading_separator(const TableLine& line, char separator) {
    return separator == '\t' && line.content.find('\t') == std::string_view::npos ? ' ' : separator;
}

/// The cells of a line that names `width` columns, or none.
inline Cells header_cells(const TableLine& line, char separator, std::size_t width) {
    separator = heading_separator(line, separator);
    for (const char candidate : separator + std::string(separators.substr(0, 4))) {
        Cells cells = split_cells(line.content, candidate);
        if (candidate == ' ') {
            cells = with_units_joined(cells);
        }
        if (separator == ' ' ||
            (separator == '\t' && static_cast<std::size_t>(count_filled(cells)) == width)) {
            std::erase(cells, "");
        }
        // A last column of remarks may be empty in the first row.
        const bool fits =
            cells.size() == width || (cells.size() > width && separator != ' ' && !line.comment);
        if (fits && count_numbers(cells) < count_filled(cells)) {
            return cells;
        }
    }
    return {};
}

}  // namespace ferrodrop::detail
