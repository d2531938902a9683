#include "settings/toml_document.hpp"

#include <algorithm>

// Version 3.3 asserts on some bad input that it then reports properly, and with NDEBUG it would
// assume instead.
#undef NDEBUG
#define TOML_ASSERT(condition) static_cast<void>(0)
#define TOML_EXCEPTIONS 0
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include "ferrodrop/io/strings.hpp"

#include "settings/toml_text.hpp"

namespace driver {
namespace {

using ferrodrop::InputError;
using ferrodrop::strings::text;

std::vector<std::string> lines_of(std::string_view source) {
    std::vector<std::string> lines;
    while (!source.empty()) {
        lines.emplace_back(ferrodrop::strings::take_until(source, '\n'));
    }
    return lines;
}

std::string joined_lines(const std::vector<std::string>& lines, std::size_t first,
                         std::size_t end) {
    std::string source;
    for (std::size_t i = first; i < end; ++i) {
        source += lines[i] + '\n';
    }
    return source;
}

// The end of the valid TOML that starts at this line and may run over several, or `first`.
std::size_t statement_end(const std::vector<std::string>& lines, std::size_t first) {
    for (std::size_t end = first + 1; end <= lines.size(); ++end) {
        const toml::parse_result result = toml::parse(joined_lines(lines, first, end));
        if (result) {
            return end;
        }
        if (result.error().description().find("end-of-file") == std::string_view::npos) {
            break;
        }
    }
    return first;
}

// Each line keeps its number.
void make_strict(std::vector<std::string>& lines) {
    for (std::size_t i = 0; i < lines.size();) {
        const std::size_t end = statement_end(lines, i);
        try {
            lines[i] = end > i ? lines[i] : loose_line_as_toml(lines[i]);
        } catch (const InputError& error) {
            throw InputError(text("line ", i + 1, ": ", error.what()));
        }
        // It may come again after other tables.
        if (ferrodrop::strings::trimmed(lines[i]).starts_with("[run]")) {
            lines[i] = "[[run]]";
        }
        i = std::max(end, i + 1);
    }
}

class Converter {
public:
    explicit Converter(const std::vector<std::string>& lines) : lines_(lines) {}

    std::vector<TomlEntry> entries_of(const toml::table& table, int depth) const {
        std::vector<TomlEntry> entries;
        for (const auto& [key, node] : table) {
            const std::string name = option_name(bytes_of(key.str()));
            if (node.is_array_of_tables()) {
                for (const toml::node& element : *node.as_array()) {
                    entries.push_back(entry_of(name, element, depth));
                    entries.back().in_array = true;
                }
            } else {
                entries.push_back(entry_of(name, node, depth));
            }
        }
        std::ranges::stable_sort(entries, {}, &TomlEntry::line);
        return entries;
    }

private:
    TomlEntry entry_of(const std::string& name, const toml::node& node, int depth) const {
        constexpr int deepest = 8;
        TomlEntry entry{name, static_cast<int>(node.source().begin.line), node.is_table()};
        if (!entry.is_table) {
            add_words(entry, node);
        } else if (depth < deepest) {
            entry.entries = entries_of(*node.as_table(), depth + 1);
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

    // As it was typed, since a folder may be named 2024.10 or 2024-05-01. Columns count characters.
    std::string spelling(const toml::node& node) const {
        const toml::source_region& region = node.source();
        std::string_view rest = lines_.at(region.begin.line - 1);
        for (auto column = region.begin.column; column > 1 && !rest.empty(); --column) {
            rest.remove_prefix(std::max<std::size_t>(1, ferrodrop::strings::utf8_length(rest)));
        }
        return std::string(ferrodrop::strings::trimmed(rest.substr(0, rest.find_first_of(",]}#"))));
    }

    const std::vector<std::string>& lines_;
};

}  // namespace

std::vector<TomlEntry> parse_toml(std::string_view source) {
    std::vector<std::string> lines = lines_of(source);
    toml::parse_result result = toml::parse(source);
    if (!result) {
        make_strict(lines);
        result = toml::parse(joined_lines(lines, 0, lines.size()));
    }
    if (!result) {
        const std::string_view cause = result.error().description();
        throw InputError(text("line ", result.error().source().begin.line, ": ",
                              cause.find("cannot redefine") == std::string_view::npos
                                  ? "this is not TOML. "
                                  : "a name is set twice. ",
                              cause));
    }
    return Converter(lines).entries_of(result.table(), 0);
}

}  // namespace driver
