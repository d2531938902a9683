/// Formats rows of comma-separated values, with all digits and with names that stay text.
#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <vector>

#include "ferrodrop/io/strings.hpp"

namespace ferrodrop {

/// A number or a name, spelled as one cell.
class CsvCell {
public:
    /// Throws OutputError on NaN or infinity.
    template <class Number>
        requires std::integral<Number> || std::floating_point<Number>
    CsvCell(Number value) {
        if constexpr (std::integral<Number>) {
            spelling_ = std::to_string(value);
        } else if (std::isfinite(value)) {
            detail::append_number(spelling_, value);
        } else {
            throw OutputError(detail::text("cannot write ", value, " to a table"));
        }
    }

    /// A name that a spreadsheet would run as a formula gets an apostrophe in front.
    template <std::convertible_to<std::string_view> Name>
    CsvCell(const Name& given) {
        const std::string_view name = given;
        const bool formula = detail::trimmed(name).find_first_of("=+-@") == 0;
        const bool quote =
            formula || name.find_first_of(",;|#%\" \t\r\n") != std::string_view::npos;
        spelling_ = detail::text(quote ? "\"" : "", formula ? "'" : "");
        for (const char c : name) {
            spelling_.append(c == '"' ? 2 : 1, c);
        }
        spelling_ += quote ? "\"" : "";
    }

    [[nodiscard]] const std::string& spelling() const { return spelling_; }

private:
    std::string spelling_;
};

/// One line with its line end, such as csv_row({"mu", 10.3, 0.1}).
inline std::string csv_row(const std::vector<CsvCell>& cells) {
    std::string line;
    for (const CsvCell& cell : cells) {
        line += &cell == cells.data() ? "" : ",";
        line += cell.spelling();
    }
    return line + '\n';
}

}  // namespace ferrodrop
