/// Finds the columns of the field and of the magnetisation in a table, and their units.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/io/table/measured_column.hpp"

namespace ferrodrop::detail {

struct CurveColumn {
    const Quantity* quantity;
    std::size_t index = 0;
    /// As the file spells it, or empty.
    std::string unit{};
};
/// The field, and then the magnetisation.
using CurveColumns = std::array<CurveColumn, 2>;

/// How surely a heading stands for the quantity; 0 if it does not. The earlier of its names win,
/// then a word of a longer heading, and then a unit that the other quantity does not share.
inline int heading_rank(const TextColumn& column, const Quantity& quantity, const Quantity& other) {
    const auto [name, suffix] = quantity.name_and_unit(column.name);
    const std::string& unit = column.unit.empty() ? suffix : column.unit;
    if (!column.has_values() || is_other_unit(unit)) {
        return 0;
    }
    const int weight = is_moment_unit(unit) ? 1 : 100;
    for (int k = 0; k < std::ssize(quantity.names); ++k) {
        if (same_word(name, quantity.names[k])) {
            return weight * (40 - 2 * k + int{name == quantity.names[k]});
        }
    }
    const Quantity& error = measured_quantities().error;
    if (hints_at(name, error) || hints_at(name, other) || name.find('/') != std::string::npos) {
        return 0;
    }
    if (hints_at(name, quantity)) {
        return weight * (unit.empty() ? 2 : 3);
    }
    return is_unit(column.unit) && quantity.unit(unit) && !other.unit(unit) ? weight : 0;
}

inline std::size_t curve_column(const TextTable& table, const Quantity& quantity,
                                const Quantity& other) {
    std::vector<int> ranks;
    ranks.reserve(table.columns.size());
    for (const TextColumn& column : table.columns) {
        ranks.push_back(heading_rank(column, quantity, other));
    }
    const auto best = std::ranges::max_element(ranks);
    if (*best == 0) {
        throw InputError(text("has no column named ", quantity.names[0],
                              "; a magnetisation curve has the columns H and M"));
    }
    if (const auto twin = std::find(best + 1, ranks.end(), *best); twin != ranks.end()) {
        throw InputError(text("both ", column_label(table, best - ranks.begin()), " and ",
                              column_label(table, twin - ranks.begin()), " could be the ",
                              quantity.role, "; name just one column ", quantity.names[0]));
    }
    return best - ranks.begin();
}

/// A unit belongs to the quantities named since the last one, as in "H and M in kA/m" or "H in Oe
/// and M in emu/cc". A line of nothing but units has one for both, or one for each column.
inline std::array<std::string_view, 2> units_in_remark(std::string_view remark,
                                                       const CurveColumns& columns) {
    std::array<std::string_view, 2> units{};
    Cells bare;
    bool only_units = true;
    std::vector<int> named;
    for (const std::string_view clause : split_at_any(remark, ",;|\t")) {
        const std::vector<Term> terms = terms_of(clause);
        for (std::size_t k = 0; k < terms.size(); ++k) {
            const Term& term = terms[k];
            if (unit_of(term, *columns[0].quantity) || unit_of(term, *columns[1].quantity) ||
                is_moment_unit(term.word)) {
                for (const int c : std::exchange(named, {})) {
                    units[c] = follows_a_value(terms, k) ? units[c] : term.word;
                }
                bare.push_back(term.word);
            } else if (!is_filler(term)) {
                only_units = false;
                for (const int c : {0, 1}) {
                    named.insert(named.end(), hints_at(term.word, *columns[c].quantity) ? 1 : 0, c);
                }
            }
        }
        // A list of names may go on over a comma, but "zero field, ..." is about something else.
        named.resize(terms.size() > 1 && !terms.back().announced ? 0 : named.size());
    }
    if (only_units && (bare.size() == 1 || bare.size() == 2)) {
        const bool in_order = columns[0].index < columns[1].index;
        return {in_order ? bare.front() : bare.back(), in_order ? bare.back() : bare.front()};
    }
    return units;
}

/// Gives the columns that have no unit of their own the one in a further line.
inline void take_units_from_notes(const TextTable& table, CurveColumns& columns) {
    const CurveColumns own = columns;
    for (const TableNote& note : table.notes) {
        std::array<std::string_view, 2> units = units_in_remark(note.line.content, columns);
        // A row of units, which some unusual one kept from being known as such.
        if (note.cells.size() > std::max(own[0].index, own[1].index) &&
            std::ranges::any_of(
                own, [&](auto& c) { return c.quantity->unit(note.cells[c.index]).has_value(); })) {
            units = {note.cells[own[0].index], note.cells[own[1].index]};
        }
        for (const int c : {0, 1}) {
            if (!own[c].unit.empty() || units[c].empty()) {
                continue;
            }
            if (!columns[c].unit.empty() &&
                unit_letters(columns[c].unit) != unit_letters(units[c])) {
                throw InputError(text("the ", own[c].quantity->role, " may be in ", columns[c].unit,
                                      " or, by line ", note.line.number, ", in ", units[c],
                                      "; write its unit into the header"));
            }
            columns[c].unit = units[c];
        }
    }
}

/// Without a header there must be just the two columns, in that order.
inline CurveColumns curve_columns(const TextTable& table) {
    const Quantity& field = measured_quantities().field;
    const Quantity& magnetisation = magnetisation_quantity();
    CurveColumns columns{{{&field}, {&magnetisation}}};
    std::vector<std::size_t> filled;
    for (std::size_t j = 0; j < table.columns.size(); ++j) {
        filled.insert(filled.end(), table.columns[j].is_empty() ? 0 : 1, j);
    }
    const bool plain = !table.has_header && filled.size() == 2;
    columns[0].index = plain ? filled[0] : curve_column(table, field, magnetisation);
    columns[1].index = plain ? filled[1] : curve_column(table, magnetisation, field);
    for (CurveColumn& column : columns) {
        column.unit = MeasuredColumn(table, column.index, *column.quantity).written_unit();
    }
    take_units_from_notes(table, columns);
    const std::string& unit = columns[1].unit;
    if (is_moment_unit(unit)) {
        throw InputError(text(column_label(table, columns[1].index), " is in ", unit,
                              ", but must be a moment per volume of fluid, such as emu/cc or A/m"));
    }
    return columns;
}

}  // namespace ferrodrop::detail
