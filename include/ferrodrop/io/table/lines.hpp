/// Sorts the lines of a table into comments, headings and data.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/table/cells.hpp"

namespace ferrodrop::detail {

inline constexpr std::size_t max_table_rows = 20'000'000;
inline constexpr std::size_t max_table_line = 1'000'000;

struct TableLine {
    std::string_view content;
    Index number;
    bool comment;
    /// What follows " # " in a line that is no comment.
    std::string_view remark{};
};

/// UTF-8 with plain spaces and minus signs in place of those that word processors set.
inline std::string table_text(std::string_view bytes) {
    std::string source = with_legacy_bytes_decoded(decode_text(bytes));
    std::size_t to = 0;
    for (std::string_view rest = source; !rest.empty();) {
        const bool space = rest.starts_with("\u00A0");
        const bool minus = rest.starts_with("\u2212") || rest.starts_with("\u2013");
        source[to++] = space ? ' ' : (minus ? '-' : rest.front());
        rest.remove_prefix(space ? 2 : (minus ? 3 : 1));
    }
    source.resize(to);
    return source;
}

/// Such as [Data], ***DATA*** or @@Data, with which an instrument ends its header block.
inline bool opens_the_data(std::string_view line) {
    const std::size_t first = line.find_first_not_of(" \t\"[<*@=-");
    return first != line.npos && line.find_first_of("[<*@=-") < first &&
           same_word(line.substr(first, line.find_last_not_of(" \t,;\"]>*@=-") + 1 - first),
                     "data");
}

/// The lines that hold more than spaces, separators and rules, without comment marks. An
/// instrument's header block counts as comments.
inline std::vector<TableLine> table_lines(std::string_view rest) {
    std::vector<TableLine> lines;
    for (Index number = 1; !rest.empty(); ++number) {
        std::string_view line = take_until(rest, '\n');
        if (line.size() > max_table_line || lines.size() == max_table_rows) {
            throw InputError(text("line ", number, ": a table may have ", max_table_rows,
                                  " rows of ", max_table_line, " bytes at most"));
        }
        if (line.find_first_not_of(" \t,;|\"-=_:+*#") == std::string_view::npos) {
            continue;
        }
        const std::size_t first = line.find_first_not_of(" \t,;|\"");
        // A spreadsheet's "#N/A" or "#DIV/0!" is a bad cell, not a comment.
        const std::string_view start =
            line.substr(first, line.find_first_of(" \t,;", first) - first);
        const bool bad_cell = start.starts_with("#N/A") ||
                              (start.size() > 4 && (start.ends_with('!') || start.ends_with('?')));
        const std::string_view bare = trimmed(line);
        const bool comment =
            !bad_cell && (bare.starts_with('#') || bare.starts_with('%') || bare.starts_with("//"));
        std::string_view remark;
        if (comment) {
            line = bare.substr(std::min(bare.find_first_not_of("#%/ "), bare.size()));
        } else if (const auto mark = line.find(" # ");
                   mark != std::string_view::npos && line.find('"') == std::string_view::npos) {
            remark = line.substr(mark + 3);
            line = line.substr(0, mark);
        }
        lines.push_back({line, number, comment, remark});
    }
    const auto mark = std::ranges::find_if(
        lines, [](const TableLine& line) { return !line.comment && opens_the_data(line.content); });
    if (mark != lines.end()) {
        std::for_each(lines.begin(), mark + 1, [](TableLine& line) { line.comment = true; });
    }
    return lines;
}

inline char table_separator(const std::vector<TableLine>& lines) {
    std::vector<std::string_view> last;
    for (auto line = lines.rbegin(); line != lines.rend() && last.size() < 32; ++line) {
        const auto digits =
            std::ranges::count_if(line->content, [](char c) { return c >= '0' && c <= '9'; });
        const auto letters = std::ranges::count_if(line->content, [](char c) { return c >= 'A'; });
        // The number in a title must not outvote the rows of a short table.
        if (!line->comment && digits > (last.size() < 2 ? 0 : letters)) {
            last.push_back(line->content);
        }
    }
    return find_separator(last);
}

inline bool is_bracketed(std::string_view cell) {
    return (cell.starts_with('(') && cell.ends_with(')')) ||
           (cell.starts_with('[') && cell.ends_with(']'));
}

/// Such as "ms, Oe, 1". Origin may label the row.
inline bool are_units(const Cells& cells) {
    const auto fits = [](std::string_view cell) {
        return is_bracketed(cell) || is_unit(cell) || same_word(cell, "units");
    };
    return std::ranges::all_of(cells, fits) && count_values(cells) < count_filled(cells);
}

/// Between spaces, the numbers in a title look like cells too, so the next line is asked.
inline bool looks_like_data(const Cells& cells, const Cells& next, char separator) {
    const Index values = count_values(cells);
    const Index words = count_filled(cells) - values;
    if (values == 0 || (words > 0 && are_units(cells))) {
        return false;
    }
    const bool opens_with_value = is_value(cells[0]);
    if (separator != ' ' && (opens_with_value || values >= words)) {
        return true;
    }
    const bool as_wide = next.size() == cells.size();
    const auto alike = [](auto a, auto b) { return is_value(a) == is_value(b); };
    return (opens_with_value && (values > words || as_wide || is_value(cells[1]))) ||
           (as_wide && values >= words) || (values > 1 && std::ranges::equal(cells, next, alike));
}

/// Where the titles and the header end. A damaged first row must not pass for one of them.
inline std::size_t first_data_line(const std::vector<TableLine>& lines, char separator) {
    const auto cells_of = [&](std::size_t i) {
        return i < lines.size() ? split_cells(lines[i].content, separator) : Cells{};
    };
    const auto opens_with_value = [](const Cells& cells) {
        const auto first = std::ranges::find_if(cells, [](auto cell) { return !cell.empty(); });
        return first != cells.end() && is_value(*first);
    };
    // An instrument writes such lines as "radius,1e-4" above its header. With more values, they
    // differ from the rows only if those have no labels.
    const bool labelled = lines.empty() || !opens_with_value(cells_of(lines.size() - 1));
    const auto is_setting = [&](const Cells& cells) {
        return count_values(cells) == 1
                   ? !is_value(cells[0])
                   : count_values(cells) > 1 && !labelled && !opens_with_value(cells);
    };
    for (std::size_t i = 0; i < lines.size(); ++i) {
        if (lines[i].comment || !looks_like_data(cells_of(i), cells_of(i + 1), separator)) {
            continue;
        }
        std::size_t below = i;
        while (is_setting(cells_of(below))) {
            ++below;
        }
        if (below == i || below + 1 >= lines.size() || count_values(cells_of(below)) > 0 ||
            count_values(cells_of(lines.size() - 1)) == 1) {
            return i;
        }
        i = below;
    }
    throw InputError(lines.empty() ? "is empty"
                                   : text("holds no rows of numbers; line ", lines.back().number,
                                          " is ", cited(lines.back().content)));
}

}  // namespace ferrodrop::detail
