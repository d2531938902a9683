/// Converts one column to SI units, by whatever the file says about its unit.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/io/table/stated_units.hpp"
#include "ferrodrop/io/table/text_table.hpp"

namespace ferrodrop::detail {

inline std::string column_label(const TextTable& table, std::size_t j) {
    const std::string& name = table.columns[j].name;
    return name.empty() ? text("column ", j + 1) : cited(name);
}

struct MeasuredValues {
    std::vector<double> values{};
    /// Such as " in Oe, as line 1 says".
    std::string unit{};
    /// A sentence, if the file states no unit.
    std::string assumption{};
    /// Whether the values are fractions of those in another column.
    bool relative = false;
};

class MeasuredColumn {
public:
    MeasuredColumn(const TextTable& table, std::size_t j, const Quantity& quantity)
        : table_(table), j_(j), column_(table.columns[j]), quantity_(quantity) {}

    /// `given` is the user's unit, or empty.
    MeasuredValues read(const std::string& given, NumberReader& numbers) const {
        if (is_time() && clock_time(column_.cells[0])) {
            return clock_times(given.empty() ? column_.unit : given);
        }
        MeasuredValues result;
        const Unit unit = choose_unit(given, result);
        for (std::size_t i = 0; i < column_.cells.size(); ++i) {
            const std::optional<ValueWithUnit> value = value_with_unit(column_.cells[i]);
            if (value && known(value->unit).factor != unit.factor) {
                table_.refuse_cell(i, j_, text(" is not in ", unit.name, "; use one unit"));
            }
            result.values.push_back(unit.factor *
                                    numbers.read(i, j_, value ? value->number : column_.cells[i]));
        }
        result.unit.insert(0, unit.name.empty() ? "" : text(" in ", unit.name));
        result.relative = unit.name == "%";
        return result;
    }

    /// The unit in the heading, in the cells, or in a column of units beside them.
    std::string written_unit() const {
        std::string unit =
            column_.unit.empty() ? quantity_.name_and_unit(column_.name).second : column_.unit;
        const Cells& beside = table_.columns[std::min(j_ + 1, table_.columns.size() - 1)].cells;
        for (std::size_t i = 0; i < beside.size(); ++i) {
            const std::optional<ValueWithUnit> value = value_with_unit(column_.cells[i]);
            const bool apart =
                quantity_.has_dimension() && quantity_.unit(beside[i]) && is_unit(beside[i]);
            const std::string_view own = value ? value->unit : (apart ? beside[i] : "");
            if (!own.empty() && !unit.empty() && known(own).factor != known(unit).factor) {
                table_.refuse_cell(i, j_, text(" is not in ", unit, "; use one unit"));
            }
            unit = unit.empty() ? own : unit;
        }
        return unit;
    }

    /// Whether the heading, the cells or a remark gives any unit for the column.
    bool states_unit() const {
        return !written_unit().empty() ||
               std::ranges::any_of(statements(), [](auto& one) { return one.mention.concerns; });
    }

private:
    bool is_time() const { return &quantity_ == &measured_quantities().time; }

    /// The user's unit may be a multiple, such as the "40 ms" between frames, or "25 fps".
    Unit given_unit(std::string_view given) const {
        const std::size_t end = given.find_last_of(decimal_digits) + 1;
        const double count = to_number(given.substr(0, end)).value_or(0);
        const std::string_view unit = trimmed(given.substr(end));
        if (!(count > 0) || unit.empty()) {
            return known(given);
        }
        return {given, is_time() && unit == "fps" ? 1 / count : count * known(unit).factor};
    }

    Unit known(std::string_view spelled) const {
        if (const std::optional<Unit> unit = quantity_.unit(spelled)) {
            return *unit;
        }
        std::string list;
        for (const Unit& unit : quantity_.units) {
            list += text(list.empty() ? "" : ", ", unit.name);
        }
        throw InputError(text("the ", quantity_.role, " in ", column_label(table_, j_),
                              " has the unknown unit ", cited(spelled), "; known are ", list));
    }

    Unit choose_unit(const std::string& given, MeasuredValues& result) const {
        const std::string written = written_unit();
        if (!given.empty()) {
            const std::optional<Unit> own =
                written.empty() ? std::nullopt : quantity_.unit(written);
            if (own && own->factor != given_unit(given).factor) {
                throw InputError(text("the header gives the ", quantity_.role, " in ", written,
                                      ", not in ", given, "; correct one of them"));
            }
            return given_unit(given);
        }
        return written.empty() && quantity_.has_dimension() ? unit_in_notes(result)
                                                            : known(written);
    }

    struct Statement {
        UnitMention mention;
        std::string place;
    };

    std::vector<Statement> statements() const {
        std::vector<Statement> found;
        const auto add = [&](std::string_view words, bool about_it, const std::string& place) {
            for (const UnitMention& mention : unit_mentions(words, quantity_, about_it)) {
                found.push_back({mention, place});
            }
        };
        add(column_.name, true, "its heading");
        for (const TableNote& note : table_.notes) {
            const std::string place = text("line ", note.line.number);
            add(note.line.content, false, place);
            if (j_ < note.cells.size()) {
                add(note.cells[j_], true, place);
            }
        }
        return found;
    }

    Unit unit_in_notes(MeasuredValues& result) const {
        std::vector<Statement> all = statements();
        // A title may give an exposure or a wait, but a field in it is hardly another field.
        std::erase_if(all,
                      [&](const Statement& one) { return is_time() && !one.mention.concerns; });
        const auto is_doubt = [](const Statement& one) {
            return !one.mention.concerns || one.mention.of_a_value;
        };
        const bool stated = !std::ranges::all_of(all, is_doubt);
        std::erase_if(all, [&](const Statement& one) { return stated && is_doubt(one); });
        const Unit unit = stated ? all[0].mention.unit : quantity_.units[0];
        for (const Statement& other : all) {
            if (other.mention.unit.factor != unit.factor) {
                throw InputError(text("the ", quantity_.role, " in ", column_label(table_, j_),
                                      " has no unit, and may be in ", unit.name, " or, by ",
                                      other.place, ", in ", other.mention.unit.name, remedy()));
            }
        }
        result.unit = stated ? text(" (by ", all[0].place, ")") : " (assumed)";
        if (!stated) {
            result.assumption = text("the ", quantity_.role, " is in ", unit.name,
                                     ", since the file states no unit", remedy());
        }
        return unit;
    }

    std::string remedy() const {
        return text("; write the unit into the header, as in \"", quantity_.names[0], " (",
                    quantity_.units[3].name, ")\", or give the ", quantity_.role, " unit");
    }

    /// Seconds since the first row. The unit tells what comes before a single colon.
    MeasuredValues clock_times(std::string_view unit) const {
        constexpr double day = 24 * 3600;
        const bool hours = unit.find_first_of("hH") == 0;
        const bool minutes = unit.starts_with("min") || same_word(unit.substr(0, 3), "mm:") ||
                             unit.starts_with("m:");
        const bool some_fraction = std::ranges::any_of(column_.cells, [](std::string_view cell) {
            return cell.find_first_of(".,") != std::string_view::npos;
        });
        MeasuredValues result{.unit = " as clock times"};
        double start = 0;
        for (std::size_t i = 0; i < column_.cells.size(); ++i) {
            const std::optional<ClockTime> time = clock_time(column_.cells[i]);
            if (!time || time->dated != clock_time(column_.cells[0])->dated) {
                table_.refuse_cell(i, j_, " is not a clock time like that of the first row");
            }
            if (time->ambiguous && !hours && !minutes && !some_fraction) {
                table_.refuse_cell(i, j_, " may be h:min or min:s; give h or min as the time unit");
            }
            const double seconds = time->seconds * (time->ambiguous && hours ? 60 : 1);
            if (i == 0) {
                start = seconds;
            } else if (!time->dated && seconds - start < result.values.back() - 0.75 * day) {
                start -= day;  // past midnight
            }
            result.values.push_back(seconds - start);
        }
        return result;
    }

    const TextTable& table_;
    std::size_t j_;
    const TextColumn& column_;
    const Quantity& quantity_;
};

}  // namespace ferrodrop::detail
