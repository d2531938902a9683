/// Sorts the lines of a table into comments, headings and data.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "ferrodrop/io/cells.hpp"

namespace ferrodrop::detail {

inline constexpr std::size_t max_table_rows = 20'000'000;
inline constexpr std::size_t max_table_line = 1'000'000;

struct TableLine {
    std::string_view content;
    Index number;
    bool comment;
};

/// The lines that hold more than spaces and separators, without comment marks.
inline std::vector<TableLine> table_lines(std::string_view rest) {
    std::vector<TableLine> lines;
    for (Index number = 1; !rest.empty(); ++number) {
        std::string_view line = take_until(rest, '\n');
        if (line.size() > max_table_line || lines.size() == max_table_rows) {
            throw InputError(text("line ", number, ": a table may have ", max_table_rows,
                                  " rows of ", max_table_line, " bytes at most"));
        }
        const std::size_t first = line.find_first_not_of(" \t,;|\"");
        if (first == std::string_view::npos) {
            continue;
        }
        // A spreadsheet's "#N/A" or "#DIV/0!" is a bad cell, not a comment.
        const std::string_view start =
            line.substr(first, line.find_first_of(" \t,;", first) - first);
        const bool bad_cell = start.starts_with("#N/A") ||
                              (start.size() > 4 && (start.ends_with('!') || start.ends_with('?')));
        const std::string_view bare = trimmed(line);
        const bool comment =
            !bad_cell && (bare.starts_with('#') || bare.starts_with('%') || bare.starts_with("//"));
        if (comment) {
            line = bare.substr(std::min(bare.find_first_not_of("#%/ "), bare.size()));
        } else if (const auto remark = line.find(" # ");
                   remark != std::string_view::npos && line.find('"') == std::string_view::npos) {
            line = line.substr(0, remark);
        }
        lines.push_back({line, number, comment});
    }
    return lines;
}

inline char table_separator(const std::vector<TableLine>& lines) {
    std::vector<std::string_view> last;
    for (auto line = lines.rbegin(); line != lines.rend() && last.size() < 32; ++line) {
        if (!line->comment && line->content.find_first_of("0123456789") != std::string_view::npos) {
            last.push_back(line->content);
        }
    }
    return find_separator(last);
}

/// Where the titles and the header end. A damaged first row must not pass for one of them.
inline std::size_t first_data_line(const std::vector<TableLine>& lines, char separator) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
        const Cells cells = split_cells(lines[i].content, separator);
        const Index numbers = count_numbers(cells);
        const Index words = count_filled(cells) - numbers;
        if (lines[i].comment || numbers == 0) {
            continue;
        }
        const Cells next =
            i + 1 < lines.size() ? split_cells(lines[i + 1].content, separator) : Cells{};
        const bool like_next = next.size() == cells.size();
        const bool opens_with_number = to_number(cells[0]).has_value();
        // Between spaces, the numbers in a title look like cells too.
        if (separator == ' ' ? (opens_with_number && numbers > words) ||
                                   (like_next && (opens_with_number || numbers >= words))
                             : opens_with_number || numbers >= words) {
            return i;
        }
    }
    throw InputError(lines.empty() ? "is empty"
                                   : text("holds no rows of numbers; line ", lines.back().number,
                                          " is ", cited(lines.back().content)));
}

}  // namespace ferrodrop::detail
