/// Finds the column of each measured quantity, and keeps account of those that are left.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/io/table/measured_column.hpp"

namespace ferrodrop::detail {

/// Whether a column mostly rises, or holds times of day in a form that is not read.
inline bool could_be_time(const TextColumn& column) {
    const Quantity& field = measured_quantities().field;
    if (column.row_labels || is_other_unit(column.unit) || field.unit(column.unit)) {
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
    std::optional<std::size_t> take(const Quantity& quantity, const std::string& wanted) {
        const std::optional<std::size_t> j =
            wanted.empty() ? recognized(quantity) : chosen(quantity, wanted);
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
                    throw InputError(text("both ", column_label(table_, *found), " and ",
                                          column_label(table_, j), " could be the ", quantity.role,
                                          " column; choose one by its number"));
                }
                found = j;
            }
            if (found) {
                return found;
            }
        }
        return std::nullopt;
    }

    std::optional<std::size_t> recognized(const Quantity& quantity) const {
        return only(quantity, [&](const TextColumn& column, bool exact) {
            auto [name, unit] = quantity.name_and_unit(column.name);
            unit = column.unit.empty() ? unit : column.unit;
            // B is a field only with the unit of one; b is the width.
            if (same_word(name, "B") ? !quantity.unit(unit) : !exact && is_other_unit(unit)) {
                return false;
            }
            return exact ? std::ranges::count(quantity.names, name) > 0 : quantity.is_called(name);
        });
    }

    std::size_t chosen(const Quantity& quantity, const std::string& wanted) const {
        const std::optional<double> number = to_number(wanted);
        if (number && is_whole(*number) && *number >= 1 && *number <= numeric_count()) {
            return numeric_[static_cast<std::size_t>(*number) - 1];
        }
        const std::string_view name = split_brackets(wanted).first;
        const auto named = only(quantity, [&](const TextColumn& column, bool exact) {
            return exact ? column.name == name : same_word(column.name, name);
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
