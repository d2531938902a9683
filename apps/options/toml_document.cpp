#include "options/toml_document.hpp"

#include <set>

// Version 3.3 asserts on some bad input that it then reports properly, and with NDEBUG it would
// assume instead.
#undef NDEBUG
#define TOML_ASSERT(condition) static_cast<void>(0)
#define TOML_EXCEPTIONS 0
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include "ferrodrop/io/strings.hpp"

#include "options/toml_statements.hpp"
#include "options/toml_text.hpp"

namespace driver {
namespace {

using ferrodrop::InputError;
using ferrodrop::strings::text;
using ferrodrop::strings::trimmed;

// From what toml++ has made of one statement to entries.
class Converter {
public:
    explicit Converter(const TomlStatement& statement) : first_line_(statement.line) {
        for (std::string_view rest = statement.ascii; !rest.empty();) {
            lines_.push_back(ferrodrop::strings::take_until(rest, '\n'));
        }
    }

    int line_of(const toml::source_region& region) const {
        return first_line_ + static_cast<int>(region.begin.line) - 1;
    }

    void add_entries(std::vector<TomlEntry>& entries, const toml::table& table) const {
        for (const auto& [key, node] : table) {
            const std::string name = option_name(bytes_of(key.str()));
            if (node.is_array_of_tables()) {
                for (const toml::node& element : *node.as_array()) {
                    entries.push_back(entry_of(name, element));
                    entries.back().in_array = true;
                }
            } else {
                entries.push_back(entry_of(name, node));
            }
        }
    }

private:
    TomlEntry entry_of(const std::string& name, const toml::node& node) const {
        TomlEntry entry{name, line_of(node.source()), node.is_table()};
        if (entry.is_table) {
            add_entries(entry.entries, *node.as_table());
        } else {
            add_words(entry, node);
        }
        return entry;
    }

    void add_words(TomlEntry& entry, const toml::node& node) const {
        if (const toml::array* array = node.as_array()) {
            for (const toml::node& element : *array) {
                add_words(entry, element);
            }
        } else if (node.is_table()) {
            throw InputError(
                text("line ", entry.line, ": ", entry.name, " mixes tables and values"));
        } else if (node.is_string()) {
            entry.words.push_back({bytes_of(node.as_string()->get())});
        } else {
            entry.words.push_back(
                {spelling(node), node.is_number() ? node.value<double>() : std::nullopt});
        }
    }

    // As it was typed, since a folder may be named 2024.10 or 2024-05-01.
    std::string spelling(const toml::node& node) const {
        const toml::source_position& start = node.source().begin;
        const std::string_view rest = lines_.at(start.line - 1).substr(start.column - 1);
        return std::string(trimmed(rest.substr(0, rest.find_first_of(",]}"))));
    }

    int first_line_;
    std::vector<std::string_view> lines_;
};

bool is_header(const TomlStatement& statement) {
    return trimmed(statement.ascii).starts_with('[');
}

TomlEntry loose_entry(const TomlStatement& statement) try {
    const auto [name, words] = read_loose_line(statement.typed);
    TomlEntry entry{name, statement.line};
    for (const std::string& word : words) {
        entry.words.push_back({word});
    }
    return entry;
} catch (const InputError& error) {
    throw InputError(text("line ", statement.line, ": ", error.what()));
}

void add_statement(std::vector<TomlEntry>& entries, const TomlStatement& statement) {
    const toml::parse_result result = toml::parse(statement.ascii);
    const Converter converter(statement);
    if (result) {
        converter.add_entries(entries, result.table());
    } else if (!is_header(statement) && statement.typed.find('\n') == std::string_view::npos) {
        entries.push_back(loose_entry(statement));
    } else {
        throw InputError(text("line ", converter.line_of(result.error().source()),
                              ": this is not TOML. ", result.error().description()));
    }
}

}  // namespace

std::vector<TomlEntry> parse_toml(std::string_view source) {
    std::vector<TomlEntry> all;
    // The table of the latest header.
    std::vector<TomlEntry>* table = &all;
    // The arrays of tables that were written as one value, to which nothing may be added.
    std::set<std::string> whole;
    for (const TomlStatement& statement : statements_of(source)) {
        table = is_header(statement) ? &all : table;
        add_statement(*table, statement);
        if (const TomlEntry& added = table->back();
            added.in_array && (is_header(statement) ? whole.contains(added.name)
                                                    : !whole.insert(added.name).second)) {
            throw InputError(text("line ", statement.line, ": ", added.name, " is set twice"));
        }
        while (is_header(statement) && !table->empty()) {
            table = &table->back().entries;
        }
    }
    return all;
}

}  // namespace driver
