/// A whole table as text: named columns, and every other line of words as a note.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/io/table/header.hpp"

namespace ferrodrop::detail {

/// Words that are neither data, names nor a row of units.
struct TableNote {
    TableLine line;
    /// The cells of a further line of the header, one for each column; else none.
    Cells cells{};

    std::string citation() const { return text("line ", line.number, ", ", cited(line.content)); }
};

/// The first few notes, each after a semicolon.
inline std::string listed_notes(const std::vector<TableNote>& notes) {
    constexpr std::size_t most = 6;
    std::string list;
    for (std::size_t k = 0; k < std::min(most, notes.size()); ++k) {
        list += text("; ", k == 0 ? "taken as remarks: " : "", notes[k].citation());
    }
    return notes.size() > most ? text(list, "; and ", notes.size() - most, " more lines") : list;
}

/// It views the text that it was made from.
class TextTable : public TextColumns {
public:
    explicit TextTable(std::string_view source) {
        const std::vector<TableLine> lines = table_lines(source);
        const char separator = table_separator(lines);
        const std::size_t first = first_data_line(lines, separator);
        static_cast<TextColumns&>(*this) = text_columns(std::span(lines).subspan(first), separator);
        read_header(std::span(lines).first(first), separator);
        for (std::size_t i = 0; i < lines.size(); ++i) {
            if (!lines[i].remark.empty()) {
                notes.push_back({{lines[i].remark, lines[i].number, true}});
            } else if (i >= first && lines[i].comment) {
                notes.push_back({lines[i]});
            }
        }
    }

    bool has_header = false;
    std::vector<TableNote> notes;

private:
    /// Of the lines that fit the columns, the header is the one with the most known names. Failing
    /// that it is above a row of units, is no comment, and is the last.
    static std::optional<std::size_t> line_of_names(std::span<const TableLine> lines,
                                                    const HeaderMatcher& matcher) {
        std::optional<std::size_t> best;
        std::tuple<Index, bool, bool> best_rank;
        for (std::size_t i = 0; i < lines.size(); ++i) {
            const std::optional<Cells> cells = matcher.match(lines[i]);
            if (!cells || (best && are_units(*cells)) ||
                (lines[i].comment && count_values(*cells) > 0)) {
                continue;
            }
            const std::optional<Cells> below =
                i + 1 < lines.size()
                    ? matcher.match_below_names(lines[i + 1], !cells->front().empty())
                    : std::nullopt;
            const auto known = [](auto cell) {
                return names_a_quantity(split_brackets(cell).first);
            };
            const std::tuple<Index, bool, bool> rank{std::ranges::count_if(*cells, known),
                                                     below && are_units(*below), !lines[i].comment};
            if (!best || rank >= best_rank) {
                best = i;
                best_rank = rank;
            }
        }
        return best;
    }

    void read_header(std::span<const TableLine> lines, char separator) {
        const HeaderMatcher matcher(*this, separator);
        const std::optional<std::size_t> names = line_of_names(lines, matcher);
        has_header = names.has_value();
        for (std::size_t i = 0; i < lines.size(); ++i) {
            const bool below = names && i > *names;
            const std::optional<Cells> cells =
                below ? matcher.match_below_names(lines[i], !columns[0].name.empty())
                      : std::nullopt;
            if (i == names) {
                set_names(*matcher.match(lines[i]), matcher);
            } else if (cells && are_units(*cells) && !has_units(*cells)) {
                set_units(*cells);
            } else {
                if (below && !lines[i].comment) {
                    require_no_data(lines[i], separator);
                }
                notes.push_back({lines[i], lines[i].comment ? Cells{} : cells.value_or(Cells{})});
                if (names && !lines[i].comment) {
                    add_aliases((below ? cells : matcher.match(lines[i])).value_or(Cells{}));
                }
            }
        }
        if (!names && !lines.empty() && !lines.back().comment) {
            require_no_short_header(lines.back(), separator);
        }
    }

    void set_names(const Cells& cells, const HeaderMatcher& matcher) {
        columns.resize(cells.size(), {Cells(rows.size())});
        for (std::size_t j = 0; j < cells.size(); ++j) {
            const auto [name, unit] = split_brackets(cells[j]);
            for (std::size_t k = 0; k < name.size(); k += name.substr(k, 2) == "\"\"" ? 2 : 1) {
                columns[j].name += name[k];
            }
            columns[j].unit = unit;
        }
        const auto is_count = [](auto cell) { return is_whole(to_number(cell).value_or(0.5)); };
        columns[0].row_labels =
            (cells[0].empty() || cells[0] == "...1") &&
            (matcher.opens_with_row_labels() || std::ranges::all_of(columns[0].cells, is_count));
    }

    void add_aliases(const Cells& cells) {
        for (std::size_t j = 0; j < std::min(cells.size(), columns.size()); ++j) {
            if (!cells[j].empty()) {
                columns[j].aliases.push_back(cells[j]);
            }
        }
    }

    /// Whether one of these columns has its unit already.
    bool has_units(const Cells& cells) const {
        for (std::size_t j = 0; j < std::min(cells.size(), columns.size()); ++j) {
            if (!cells[j].empty() && !columns[j].unit.empty()) {
                return true;
            }
        }
        return false;
    }

    void set_units(const Cells& cells) {
        for (std::size_t j = 0; j < std::min(cells.size(), columns.size()); ++j) {
            if (const std::string_view unit = cells[j]; !unit.empty()) {
                columns[j].unit = is_bracketed(unit) ? unit.substr(1, unit.size() - 2) : unit;
            }
        }
    }

    static void require_no_data(const TableLine& line, char separator) {
        const Cells cells = split_cells(line.content, separator);
        if (count_values(cells) > 0 && !are_units(cells)) {
            throw InputError(text("line ", line.number, ": ", cited(line.content),
                                  " stands below the header, but is no row of numbers; mend it, or "
                                  "put # in front of it"));
        }
    }

    /// Decimal commas between commas show only by a header that is too short. A title has spaces.
    void require_no_short_header(const TableLine& line, char separator) const {
        const std::size_t named = split_cells(line.content, separator).size();
        if (named > 1 && named < columns.size() &&
            trimmed(line.content).find(' ') == std::string_view::npos) {
            const auto widest = std::ranges::max_element(rows, {}, [&](const TableLine& row) {
                return split_cells(row.content, separator).size();
            });
            throw InputError(text("line ", widest->number, ": has ", columns.size(),
                                  " cells, but the header names ", named,
                                  "; decimal commas need semicolons or tabs between the columns"));
        }
    }
};

}  // namespace ferrodrop::detail
