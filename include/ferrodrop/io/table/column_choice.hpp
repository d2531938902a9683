/// Finds the column of each measured quantity, and keeps account of those that are left.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/io/table/measured_column.hpp"

namespace ferrodrop::detail {

/// Whether a column mostly rises, or holds times of day in a form that is not read.
inline bool could_be_time(const TextColumn& column) {
    const Quantity& field = measured_quantities().field;
    // The sizes of a drop rise or fall with the field.
    constexpr std::array<std::string_view, 10> sizes{
        "h", "w", "l", "height", "width", "length", "major", "minor", "area", "perim."};
    const auto is_it = [&](std::string_view size) { return same_word(column.name, size); };
    if (column.row_labels || is_other_unit(column.unit) || field.unit(column.unit) ||
        (column.unit.empty() && std::ranges::any_of(sizes, is_it))) {
        return false;
    }
    Index rises = 0;
    Index falls = 0;
    std::optional<double> before;
    for (const std::string_view cell : column.cells) {
        const std::optional<ValueWithUnit> with_unit = value_with_unit(cell);
        if (const std::optional<double> value = to_number(with_unit ? with_unit->number : cell)) {
            rises += Index{before && *value > *before};
            falls += Index{before && *value < *before};
            before = value;
        } else if (cell.find_first_of(decimal_digits) == 0 && cell.find(':') != cell.npos) {
            ++rises;
        }
    }
    return rises > 4 * falls;
}

class ColumnChoice {
public:
    explicit ColumnChoice(const TextTable& table) : table_(table), taken_(table.columns.size()) {
        for (std::size_t j = 0; j < table.columns.size(); ++j) {
            const TextColumn& column = table.columns[j];
            if (table.has_header ? column.has_plain_numbers() : column.has_values()) {
                numeric_.push_back(j);
            }
        }
    }

    Index numeric_count() const { return std::ssize(numeric_); }

    /// `wanted` is a name, a number among the numeric columns, or empty to go by the header.
    std::optional<std::size_t> take(const Quantity& quantity, const std::string& wanted,
                                    bool unit_given = false) {
        const std::optional<std::size_t> j =
            wanted.empty() ? recognized(quantity, unit_given) : chosen(quantity, wanted);
        if (j && taken_[*j]) {
            throw InputError(
                text(column_label(table_, *j), " cannot be the ", quantity.role, " as well"));
        }
        if (j) {
            taken_[*j] = true;
        }
        return j;
    }

    /// The labels of the columns that are left and pass the test, as a list.
    template <std::predicate<const TextColumn&> Test>
    std::string unused(const Test& test) const {
        std::string list;
        for (std::size_t j = 0; j < taken_.size(); ++j) {
            if (!taken_[j] && !table_.columns[j].is_empty() && test(table_.columns[j])) {
                list += (list.empty() ? "" : ", ") + column_label(table_, j);
            }
        }
        return list;
    }

private:
    /// The one column that passes the test, or none. An exact spelling is tried first: beside t, T
    /// is a temperature.
    template <std::predicate<const TextColumn&, bool> Test>
    std::optional<std::size_t> only(const Quantity& quantity, const Test& test) const {
        for (const bool exact : {true, false}) {
            std::optional<std::size_t> found;
            for (std::size_t j = 0; j < table_.columns.size(); ++j) {
                if (table_.columns[j].is_empty() || !test(table_.columns[j], exact)) {
                    continue;
                }
                if (found) {
                    refuse_both(*found, j, quantity);
                }
                found = j;
            }
            if (found) {
                return found;
            }
        }
        return std::nullopt;
    }

    /// The one column whose name passes the test, or else the one with such an alias.
    template <std::predicate<const TextColumn&, std::string_view, std::string_view, bool> Test>
    std::optional<std::size_t> headed(const Quantity& quantity, const Test& test) const {
        const auto named = only(quantity, [&](const TextColumn& column, bool exact) {
            return test(column, column.name, column.unit, exact);
        });
        return named ? named : only(quantity, [&](const TextColumn& column, bool exact) {
            return std::ranges::any_of(column.aliases, [&](std::string_view alias) {
                const auto [name, unit] = split_brackets(alias);
                return test(column, name, column.unit.empty() ? unit : column.unit, exact);
            });
        });
    }

    /// The column with one of the quantity's names, and if `with_unit`, with one of its units.
    std::optional<std::size_t> called(const Quantity& quantity, bool with_unit) const {
        return headed(quantity, [&](const TextColumn& column, std::string_view heading,
                                    std::string_view stated, bool exact) {
            auto [name, unit] = quantity.name_and_unit(std::string(heading));
            unit = stated.empty() ? unit : stated;
            // B is a field only with the unit of one; b is the width. An alias may be a title.
            const bool needs_unit = with_unit || same_word(name, "B") || heading != column.name;
            if (needs_unit ? !quantity.unit(unit) || (unit.empty() && heading != column.name)
                           : !exact && is_other_unit(unit)) {
                return false;
            }
            return exact ? std::ranges::count(quantity.names, name) > 0 : quantity.is_called(name);
        });
    }

    std::optional<std::size_t> recognized(const Quantity& quantity, bool unit_given) const {
        if (&quantity != &measured_quantities().field) {
            return called(quantity, false);
        }
        const std::optional<std::size_t> sure = called(quantity, true);
        return sure ? sure : field_by_unit(called(quantity, false), unit_given);
    }

    /// A lone h or H is also the height, so it yields to a column with the unit of a field.
    std::optional<std::size_t> field_by_unit(std::optional<std::size_t> named,
                                             bool unit_given) const {
        const Quantity& field = measured_quantities().field;
        const TextColumn* const letter = named ? &table_.columns[*named] : nullptr;
        if (named && (letter->name.size() != 1 ||
                      (!is_other_unit(letter->unit) &&
                       !MeasuredColumn(table_, *named, field).written_unit().empty()))) {
            return named;
        }
        const bool capital = named && letter->name == "H" && letter->unit.empty();
        if (capital && (unit_given || MeasuredColumn(table_, *named, field).states_unit())) {
            return named;
        }
        const auto other = only(field, [&](const TextColumn& column, bool hinted) {
            const auto [name, suffix] = field.name_and_unit(column.name);
            // The T of POSITION_T is no tesla, and (g) no gauss.
            const std::string& unit = column.unit.empty() && hinted ? suffix : column.unit;
            return field.unit(unit) && (hinted ? hints_at(name, field) : is_unit(unit)) &&
                   !hints_at(name, magnetisation_quantity());
        });
        if (other && capital &&
            !hints_at(field.name_and_unit(table_.columns[*other].name).first, field)) {
            refuse_both(*named, *other, field);
        }
        return other ? other : named;
    }

    [[noreturn]] void refuse_both(std::size_t j, std::size_t k, const Quantity& quantity) const {
        throw InputError(text("both ", column_label(table_, j), " and ", column_label(table_, k),
                              " could be the ", quantity.role,
                              " column; choose one by its number"));
    }

    std::size_t chosen(const Quantity& quantity, const std::string& wanted) const {
        const std::optional<double> number = to_number(wanted);
        if (number && is_whole(*number) && *number >= 1 && *number <= numeric_count()) {
            return numeric_[static_cast<std::size_t>(*number) - 1];
        }
        const std::string_view name = split_brackets(wanted).first;
        const auto named = headed(quantity, [&](const TextColumn&, std::string_view heading,
                                                std::string_view /*unit*/, bool exact) {
            return exact ? heading == name : same_word(heading, name);
        });
        if (!named) {
            throw InputError(text("there is no column ", cited(wanted), " among the ",
                                  numeric_count(), " numeric ones"));
        }
        return *named;
    }

    const TextTable& table_;
    std::vector<std::size_t> numeric_;
    std::vector<bool> taken_;
};

}  // namespace ferrodrop::detail
