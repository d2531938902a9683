/// Matches a line of words to the columns below it.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ferrodrop/io/table/columns.hpp"

namespace ferrodrop::detail {

/// The name and the unit of "t (ms)" or "t [ms]".
inline std::pair<std::string_view, std::string_view> split_brackets(std::string_view heading) {
    const std::size_t open = heading.find_last_of("([");
    if (open == std::string_view::npos || open == 0 || !is_bracketed(heading.substr(open))) {
        return {heading, ""};
    }
    return {trimmed(heading.substr(0, open)),
            trimmed(heading.substr(open + 1, heading.size() - open - 2))};
}

/// The parts of a line between tabs or runs of several spaces.
inline Cells split_at_gaps(std::string_view line) {
    Cells cells;
    for (const std::string_view word : split_cells(line, ' ')) {
        const char* end = cells.empty() ? nullptr : cells.back().data() + cells.back().size();
        if (end != nullptr && word.data() - end == 1 && *end == ' ') {
            cells.back() = joined_cells(cells.back(), word);
        } else if (!word.empty()) {
            cells.push_back(word);
        }
    }
    return cells;
}

/// The words of a line, with those of "aspect ratio", "t (s)" and "H in Oe" kept together.
inline Cells split_at_spaces(std::string_view line) {
    Cells cells;
    bool open = false;
    for (const std::string_view word : split_cells(line, ' ')) {
        const bool joins = !cells.empty() && !cells.back().empty() && !word.empty() &&
                           !is_bracketed(cells.back()) && line.find('"') == std::string_view::npos;
        const std::string_view both = joins ? joined_cells(cells.back(), word) : "";
        const bool links = word == "/" || word == "in";
        // A lone letter after a name is more likely the next name than a unit.
        if (joins && (open || links || is_one_of(word.front(), "([") ||
                      (word.size() > 1 && names_a_quantity(split_brackets(both).first)))) {
            cells.back() = both;
        } else {
            cells.push_back(word);
        }
        const std::string_view last = cells.back();
        open = links || last.find_last_of("([") + 1 > last.find_last_of(")]") + 1;
    }
    return cells;
}

class HeaderMatcher {
public:
    HeaderMatcher(const TextColumns& table, char separator) : table_(table), separator_(separator) {
        for (std::size_t j = 0; j < table.columns.size(); ++j) {
            if (!table.columns[j].is_empty()) {
                filled_.push_back(j);
            }
            to_name_ = table.columns[j].has_values() ? j + 1 : to_name_;
        }
    }

    /// One cell for each column, if the line has one for each that holds values.
    std::optional<Cells> match(const TableLine& line) const {
        const bool separated =
            separator_ != ' ' && line.content.find(separator_) != line.content.npos;
        if (separated || (separator_ != ' ' && to_name_ == 1)) {
            return place(split_cells(line.content, separator_), !line.comment);
        }
        for (const char other : separators.substr(0, 4)) {
            if (const Cells cells = split_cells(line.content, other); cells.size() > 1) {
                if (std::optional<Cells> placed = place(cells, false)) {
                    return placed;
                }
            }
        }
        std::optional<Cells> placed = place(split_at_gaps(line.content), false);
        return placed ? placed : place(split_at_spaces(line.content), false);
    }

    /// A line below the names may leave its last cells out, where a separator tells their places.
    std::optional<Cells> match_below_names(const TableLine& line, bool first_is_named) const {
        Cells cells = split_cells(line.content, separator_);
        // Here a word in brackets is a cell of its own, as in "ms Oe []".
        if (const Cells words = split_cells(line.content, ' ');
            cells.size() == 1 && count_filled(words) == std::ssize(filled_)) {
            if (std::optional<Cells> placed = place(words, false)) {
                return placed;
            }
        }
        // It leaves out its first cell only if the names do.
        const bool ends_early =
            separator_ != ' ' && cells.size() > 1 && first_is_named && cells.size() < to_name_;
        if (std::optional<Cells> placed = match(line);
            !ends_early && (placed || separator_ == ' ')) {
            return placed;
        }
        const bool by_spaces = cells.size() == 1 && split_cells(cells[0], ' ').size() > 1;
        cells.resize(table_.columns.size());
        return by_spaces ? std::nullopt : std::optional(cells);
    }

    /// Whether the first column could be the row names of R or pandas, which get no heading.
    bool opens_with_row_labels() const {
        const Cells& first = table_.columns[0].cells;
        const std::string_view line = trimmed(table_.rows[0].content);
        const bool quoted = line.starts_with('"') && !line.ends_with('"');
        // Between commas, 1 and 2 might be the whole parts of numbers with decimal commas.
        bool counts = separator_ != ',' && (first[0] == "0" || first[0] == "1");
        for (std::size_t i = 1; counts && i < first.size(); ++i) {
            counts = to_number(first[i]) == *to_number(first[i - 1]) + 1;
        }
        return quoted || counts || !table_.columns[0].has_values();
    }

private:
    /// `exact` says that the cells have the data's separator, so that empty ones keep a place.
    std::optional<Cells> place(Cells cells, bool exact) const {
        if (count_values(cells) == count_filled(cells)) {
            return std::nullopt;
        }
        const std::size_t width = table_.columns.size();
        if (is_one_of(separator_, " \t") && count_filled(cells) == std::ssize(filled_)) {
            std::erase(cells, "");
            Cells placed(width);
            for (std::size_t k = 0; k < cells.size(); ++k) {
                placed[filled_[k]] = cells[k];
            }
            return placed;
        }
        const bool all_named = cells.size() >= to_name_;
        const bool one_short = cells.size() + 1 == width && width > 2 && opens_with_row_labels();
        // Text in the last column is either a remark without a heading, or named by the last cell.
        if (one_short && (!all_named || trimmed(table_.rows[0].content).starts_with('"'))) {
            cells.insert(cells.begin(), "");
        } else if (!all_named || (cells.size() > width && !exact)) {
            return std::nullopt;
        }
        cells.resize(std::max(width, cells.size()));
        return cells;
    }

    const TextColumns& table_;
    char separator_;
    std::vector<std::size_t> filled_;
    /// The columns up to the last that holds values.
    std::size_t to_name_ = 0;
};

}  // namespace ferrodrop::detail
