#include "options/toml_statements.hpp"

#include <algorithm>

#include "ferrodrop/io/strings.hpp"

#include "options/toml_text.hpp"

namespace driver {
namespace {

using ferrodrop::InputError;
using ferrodrop::strings::is_one_of;
using ferrodrop::strings::text;
using ferrodrop::strings::trimmed;

bool is_ascii(char c) {
    return static_cast<unsigned char>(c) < 0x80;
}

// Moves a string of any kind from the front of `rest` to `ascii`, as one that knows escapes.
// One that is not closed stays so.
void move_string(std::string_view& rest, std::string& ascii, bool may_span_lines) {
    const char quote = rest.front();
    const std::size_t marks = may_span_lines && rest.starts_with(std::string(3, quote)) ? 3 : 1;
    ascii.append(marks, '"');
    for (rest.remove_prefix(marks); !rest.empty() && (marks == 3 || rest.front() != '\n');) {
        // Up to two quotes of the content may stand before the three that close.
        const std::string_view ahead = rest.substr(0, 2 * marks - 1);
        if (const std::size_t run = std::min(ahead.find_first_not_of(quote), ahead.size());
            run >= marks) {
            for (std::size_t k = marks; k < run; ++k) {
                ascii += escaped_byte(quote);
            }
            ascii.append(marks, '"');
            rest.remove_prefix(run);
            return;
        }
        const char c = rest.front();
        rest.remove_prefix(1);
        if (c == '\\' && quote == '"') {
            ascii += c;
            if (!rest.empty() && rest.front() != '\n') {
                ascii += is_ascii(rest.front()) ? rest.front() : '?';
                rest.remove_prefix(1);
            }
        } else if (!is_ascii(c) || c == '\\' || c == '"') {
            ascii += escaped_byte(c);
        } else {
            ascii += c;
        }
    }
}

// One statement, from the front of a text.
class StatementScan {
public:
    explicit StatementScan(std::string_view source) : source_(source), rest_(source) {
        while (!rest_.empty() && (rest_.front() != '\n' || (opens_value_ && !open_.empty())) &&
               !meets_next_key() && depth <= max_depth) {
            advance();
        }
    }

    std::string_view typed() const { return source_.substr(0, source_.size() - rest_.size()); }
    bool left_open() const { return !open_.empty(); }

    std::string ascii;
    int tables = 0;
    int values = 1;
    int depth = 0;

private:
    // An array holds no equals sign, so this one lacks its closing bracket.
    bool meets_next_key() const { return rest_.front() == '=' && open_ == "[" && has_line_end_; }

    void advance() {
        const char c = rest_.front();
        if (c == '#') {
            rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
            return;
        }
        if (rest_.starts_with(no_break_space)) {
            ascii += ' ';
            rest_.remove_prefix(no_break_space.size());
            return;
        }
        if (awaits_value_ && !is_one_of(c, " \t")) {
            awaits_value_ = false;
            opens_value_ = is_one_of(c, "[{\"'");
        }
        if (is_one_of(c, "\"'")) {
            move_string(rest_, ascii, opens_value_);
            return;
        }
        count(c);
        ascii += is_ascii(c) ? c : '?';
        rest_.remove_prefix(1);
    }

    void count(char c) {
        const bool header = !has_key_ && !open_.empty();
        if (c == '=' || (header && c == ']')) {
            key_dots_ += word_dots_;
            awaits_value_ = c == '=' && !has_key_ && !header;
            has_key_ = has_key_ || awaits_value_;
        }
        word_dots_ = is_one_of(c, "=,[]{}\n") ? 0 : word_dots_ + int{c == '.'};
        tables += int{c == '{' || (c == '[' && !has_key_ && open_.empty())};
        values += int{c == ','};
        has_line_end_ = has_line_end_ || c == '\n';
        if (is_one_of(c, "[{")) {
            open_ += c;
        } else if (is_one_of(c, "]}") && !open_.empty()) {
            open_.pop_back();
        }
        depth = std::max({depth, key_dots_, static_cast<int>(open_.size())});
    }

    std::string_view source_;
    std::string_view rest_;
    // The brackets that are not yet closed.
    std::string open_;
    bool has_key_ = false;
    bool awaits_value_ = false;
    // Whether the value starts as one of TOML that may run over several lines.
    bool opens_value_ = false;
    bool has_line_end_ = false;
    int word_dots_ = 0;
    int key_dots_ = 0;
};

// A loose line need not close its bracket, unless it promises more.
StatementScan next_statement(std::string_view source) {
    StatementScan whole(source);
    if (!whole.left_open() || whole.depth > max_depth) {
        return whole;
    }
    StatementScan first_line(source.substr(0, source.find('\n')));
    if (is_one_of(trimmed(first_line.ascii).back(), "[{,")) {
        throw InputError("a bracket that opens here is not closed");
    }
    return first_line;
}

void require_at_most(int count, int limit, std::string_view what) {
    if (count > limit) {
        throw InputError(text("the settings pass the limit of ", limit, " ", what));
    }
}

}  // namespace

std::vector<TomlStatement> statements_of(std::string_view source) {
    std::vector<TomlStatement> statements;
    int tables = 0;
    int values = 0;
    int line = 1;
    try {
        require_settings_size(source.size());
        while (!source.empty()) {
            const std::string_view first = trimmed(source.substr(0, source.find('\n')));
            const bool remark = first.empty() || is_one_of(first.front(), "#;");
            const StatementScan scan = remark ? StatementScan("") : next_statement(source);
            if (trimmed(scan.ascii).empty() || trimmed(scan.ascii).starts_with(';')) {
                ferrodrop::strings::take_until(source, '\n');
                ++line;
                continue;
            }
            require_at_most(scan.depth, max_depth, "nested brackets or dots in a key");
            require_at_most(tables += scan.tables, max_tables, "tables");
            require_at_most(values += scan.values, max_values, "values");
            statements.push_back({line, scan.typed(), scan.ascii});
            line += 1 + static_cast<int>(std::ranges::count(scan.typed(), '\n'));
            source.remove_prefix(std::min(scan.typed().size() + 1, source.size()));
        }
    } catch (const InputError& error) {
        throw InputError(text("line ", line, ": ", error.what()));
    }
    return statements;
}

void require_settings_size(std::size_t bytes) {
    if (bytes > max_settings_bytes) {
        throw InputError(text("the settings pass the limit of ", max_settings_bytes >> 20, " MiB"));
    }
}

}  // namespace driver
