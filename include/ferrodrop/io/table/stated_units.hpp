/// Finds what titles, comments and other free text say about a quantity and its unit.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/io/table/cells.hpp"

namespace ferrodrop::detail {

/// The parts of a text between any of these marks.
inline Cells split_at_any(std::string_view rest, std::string_view marks) {
    Cells parts;
    while (!rest.empty()) {
        const std::string_view part = rest.substr(0, rest.find_first_of(marks));
        if (!part.empty()) {
            parts.push_back(part);
        }
        rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    }
    return parts;
}

/// A word of free text.
struct Term {
    std::string_view word;
    /// Whether it stands where a unit would: in brackets, or after a slash, a colon or "in".
    bool announced;
};

/// Parts "H/Oe" and "3mT", and keeps "A/m", "a/b" and "A m^-1" whole.
inline std::vector<Term> terms_of(std::string_view clause) {
    std::vector<Term> terms;
    for (std::string_view word : split_at_any(clause, " ()[]=:\"'_")) {
        const std::string_view before = trimmed(clause.substr(0, word.data() - clause.data()));
        const bool announced = !before.empty() && (is_one_of(before.back(), "([:=/_") ||
                                                   before.ends_with(" in") || before == "in");
        word = word.substr(0, word.find_last_not_of('.') + 1);
        const std::size_t slash = word.find('/');
        if (const std::optional<ValueWithUnit> value = value_with_unit(word)) {
            terms.insert(terms.end(), {{value->number, false}, {value->unit, false}});
        } else if (slash != word.npos && !is_unit(word) && is_unit(word.substr(slash + 1))) {
            terms.insert(terms.end(),
                         {{word.substr(0, slash), false}, {word.substr(slash + 1), true}});
        } else if (!terms.empty() && (word.ends_with("-1") || word.ends_with("⁻¹"))) {
            terms.back().word = joined_cells(terms.back().word, word);
        } else {
            terms.push_back({word, announced});
        }
    }
    return terms;
}

/// In free text a single letter counts only in its own case: T is no time, and b no field.
inline bool names_quantity(const Term& term, const Quantity& quantity) {
    return term.word.size() == 1 ? std::ranges::count(quantity.names, term.word) > 0
                                 : quantity.is_called(term.word);
}

/// Whether a word of a heading points to the quantity, as in "Internal field" or "mu0H".
inline bool hints_at(std::string_view heading, const Quantity& quantity) {
    return std::ranges::any_of(terms_of(heading), [&](const Term& term) {
        const auto is_it = [&](std::string_view hint) { return same_word(term.word, hint); };
        return names_quantity(term, quantity) || std::ranges::any_of(quantity.hints, is_it);
    });
}

/// The unit that a word of free text surely is. Ms is a magnetisation, a lone T a temperature, and
/// "us" and "am" are words.
inline std::optional<Unit> unit_of(const Term& term, const Quantity& quantity) {
    const std::optional<Unit> unit = quantity.unit(term.word);
    const bool sure =
        unit && (term.word.size() > 3 || same_word(term.word, "Oe") ||
                 (term.word == unit->name && (term.word.size() > 1 || term.announced)));
    return sure ? unit : std::nullopt;
}

/// Whether a word only joins the others, as in "all values are in Oe".
inline bool is_filler(const Term& term) {
    constexpr std::array<std::string_view, 14> fillers{"",     "all", "values",   "data",  "are",
                                                       "is",   "in",  "measured", "given", "units",
                                                       "unit", "of",  "the",      "and"};
    return std::ranges::any_of(fillers, [&](auto filler) { return same_word(term.word, filler); });
}

inline bool follows_a_value(const std::vector<Term>& terms, std::size_t k) {
    return k > 0 && terms[k - 1].word.find_first_of("0123456789-+.") == 0;
}

struct UnitMention {
    Unit unit;
    /// Whether its clause is about the quantity, or about nothing else.
    bool concerns;
    /// Whether it belongs to a number, as in "up to 3 mT". The column may then have another unit.
    bool of_a_value;
};

/// `about_it` says that the whole text concerns the quantity, as the heading of its column does.
inline std::vector<UnitMention> unit_mentions(std::string_view words, const Quantity& quantity,
                                              bool about_it) {
    const auto says_nothing = [&](const Term& term) {
        return is_unit(term.word) || unit_of(term, quantity) || is_filler(term);
    };
    std::vector<UnitMention> mentions;
    for (const std::string_view clause : split_at_any(words, ",;|\t")) {
        const std::vector<Term> terms = terms_of(clause);
        const bool concerns = about_it || std::ranges::all_of(terms, says_nothing) ||
                              std::ranges::any_of(terms, [&](const Term& term) {
                                  return names_quantity(term, quantity);
                              });
        for (std::size_t k = 0; k < terms.size(); ++k) {
            const bool of_a_value = follows_a_value(terms, k);
            if (const auto unit =
                    unit_of({terms[k].word, terms[k].announced || of_a_value}, quantity)) {
                mentions.push_back({*unit, concerns, of_a_value});
            }
        }
    }
    return mentions;
}

/// The measured quantities that a text names, in its order.
inline std::vector<const Quantity*> quantities_named(std::string_view words) {
    std::vector<const Quantity*> named;
    for (const std::string_view clause : split_at_any(words, ",;|\t")) {
        for (const Term& term : terms_of(clause)) {
            for (const Quantity* quantity : measured_quantities().all()) {
                if (names_quantity(term, *quantity) && std::ranges::count(named, quantity) == 0) {
                    named.push_back(quantity);
                }
            }
        }
    }
    return named;
}

}  // namespace ferrodrop::detail
