/// Splits the lines of a table into cells, and finds the separator that the table uses.
#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/io/table/values.hpp"

namespace ferrodrop::detail {

using Cells = std::vector<std::string_view>;

/// The cells of a line, without spaces and quotes around them or empty cells at the end.
/// The separator ' ' stands for any run of spaces and tabs.
inline Cells split_cells(std::string_view line, char separator) {
    Cells cells;
    while (!line.empty()) {
        if (separator == ' ') {
            line = trimmed(line);
        }
        std::size_t end = 0;
        for (bool in_quotes = false; end < line.size(); ++end) {
            in_quotes ^= line[end] == '"';
            if (!in_quotes && (separator == ' ' ? is_space(line[end]) : line[end] == separator)) {
                break;
            }
        }
        std::string_view cell = trimmed(line.substr(0, end));
        if (cell.size() >= 2 && cell.front() == cell.back() &&
            (cell.front() == '"' || cell.front() == '\'')) {
            cell = trimmed(cell.substr(1, cell.size() - 2));
        }
        cells.push_back(cell);
        line.remove_prefix(std::min(end + 1, line.size()));
    }
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

/// One cell from the start of `first` to the end of `last`, which stand in one line.
inline std::string_view joined_cells(std::string_view first, std::string_view last) {
    return {first.data(), last.data() + last.size()};
}

inline Index count_values(const Cells& cells) {
    return std::count_if(cells.begin(), cells.end(), is_value);
}

inline Index count_filled(const Cells& cells) {
    return std::count_if(cells.begin(), cells.end(),
                         [](std::string_view cell) { return !cell.empty(); });
}

inline constexpr std::string_view separators = ";\t,| ";

/// The separator that makes the most numbers and the least other text of some lines of data.
inline char find_separator(const std::vector<std::string_view>& lines) {
    char best = ' ';
    Index best_score = std::numeric_limits<Index>::min();
    for (const char separator : separators) {
        Index score = 0;
        for (const std::string_view line : lines) {
            const Cells cells = split_cells(line, separator);
            const Index numbers = count_values(cells);
            // Runs of tabs align columns; they do not stand for empty cells.
            const Index others =
                (separator == '\t' ? std::ssize(cells) : count_filled(cells)) - numbers;
            score += 4 * numbers - others;
        }
        if (score > best_score) {
            best = separator;
            best_score = score;
        }
    }
    return best;
}

}  // namespace ferrodrop::detail
