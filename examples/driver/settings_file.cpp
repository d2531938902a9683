#include "settings_file.hpp"

#include <algorithm>
#include <cctype>

#include "ferrodrop/core/version.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/words.hpp"

namespace driver {
namespace {

using ferrodrop::InputError;
using ferrodrop::detail::cited;
using ferrodrop::detail::text;
using ferrodrop::detail::trimmed;

// Removes a quoted word from the front. Only "..." knows the escapes \" \\ and \n.
std::string take_quoted(std::string_view& rest) {
    const char quote = rest.front();
    std::string word;
    for (std::size_t i = 1; i < rest.size(); ++i) {
        if (rest[i] == quote) {
            rest.remove_prefix(i + 1);
            return word;
        }
        const bool escape = quote == '"' && rest[i] == '\\' && i + 1 < rest.size() &&
                            std::string_view("\"\\n").find(rest[i + 1]) != std::string_view::npos;
        i += escape ? 1 : 0;
        word += escape && rest[i] == 'n' ? '\n' : rest[i];
    }
    throw InputError("has a quote that is not closed");
}

// The words of a value, which may stand in brackets. `single` says that one word is expected, so
// that a comma can only be a decimal comma.
std::vector<std::string> value_words(std::string_view rest, bool single) {
    const std::string_view separators = single ? " \t[];" : " \t[];,";
    std::vector<std::string> words;
    while (!rest.empty() && rest.front() != '#') {
        if (rest.front() == '"' || rest.front() == '\'') {
            words.push_back(take_quoted(rest));
        } else if (separators.find(rest.front()) != std::string_view::npos) {
            rest.remove_prefix(1);
        } else {
            words.emplace_back(
                rest.substr(0, std::min(rest.find_first_of(separators), rest.find('#'))));
            rest.remove_prefix(words.back().size());
        }
    }
    return words;
}

void resolve_decimal_comma(std::string& word) {
    const std::size_t comma = word.find(',');
    if (comma == std::string::npos || !ferrodrop::detail::to_number(word)) {
        return;
    }
    const std::size_t first_digit = word.find_first_of("123456789");
    if (word.size() - comma == 4 && first_digit < comma && comma - first_digit <= 3) {
        throw InputError(text("is ", cited(word),
                              ", whose comma may mark thousands; write it with a point or none"));
    }
    word[comma] = '.';
}

Options::Entry parse_value(std::string_view value, const OptionSpec& spec,
                           const std::filesystem::path& file) {
    const bool single = spec.placeholder.find_first_of(" ,") == std::string::npos;
    Options::Entry entry{value_words(value, single), {}};
    if (entry.words.empty()) {
        throw InputError("has no value");
    }
    for (std::string& word : entry.words) {
        if (spec.kind == OptionSpec::Kind::path || spec.kind == OptionSpec::Kind::positional) {
            word = (file.parent_path() / word).string();
        } else {
            resolve_decimal_comma(word);
        }
    }
    return entry;
}

// "T_end" and "--t-end" both name t-end.
std::string option_name(std::string_view key) {
    std::string name(key.substr(std::min(key.size(), key.find_first_not_of('-'))));
    std::erase(name, '"');
    for (char& c : name) {
        c = c == '_' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    }
    return name;
}

}  // namespace

Options parse_settings(std::string_view lines, const std::filesystem::path& path,
                       const std::vector<OptionSpec>& known) {
    std::vector<OptionSpec> specs = known;
    specs.push_back(common_options().front());
    specs.push_back({"version", "V", ""});
    Options options;
    for (int number = 1; !lines.empty(); ++number) {
        const std::string_view line = trimmed(ferrodrop::detail::take_until(lines, '\n'));
        if (line.empty() || line.front() == '#' || line.front() == ';' || line == "[run]") {
            continue;
        }
        const std::string place = text(path.string(), ", line ", number, ": ");
        const std::size_t equals = line.find_first_of("=:");
        if (equals == std::string_view::npos) {
            throw InputError(text(place, "expected name = value, but found ", cited(line),
                                  "; a comment starts with #"));
        }
        const std::string name = option_name(trimmed(line.substr(0, equals)));
        const auto spec = std::ranges::find(specs, name, &OptionSpec::name);
        if (spec == specs.end()) {
            throw InputError(
                text(place, "unknown key ", cited(name), "; --help lists the options"));
        }
        if (options.has(name)) {
            throw InputError(text(place, name, " is set twice"));
        }
        try {
            Options::Entry entry = parse_value(line.substr(equals + 1), *spec, path);
            entry.origin = place + name;
            options.set(name, entry);
        } catch (const InputError& error) {
            throw InputError(text(place, name, " ", error.what()));
        }
    }
    return options;
}

Options read_settings(const std::filesystem::path& path, const std::vector<OptionSpec>& known) {
    return parse_settings(ferrodrop::read_text(path), path, known);
}

SettingsText::SettingsText() {
    add("version", ferrodrop::version);
}

void SettingsText::add(std::string_view name, double value) {
    lines_ += text(name, " = ");
    ferrodrop::detail::append_number(lines_, value);
    lines_ += '\n';
}

void SettingsText::add(std::string_view name, const std::vector<double>& values) {
    lines_ += text(name, " = [");
    for (const double value : values) {
        lines_ += lines_.back() == '[' ? "" : ", ";
        ferrodrop::detail::append_number(lines_, value);
    }
    lines_ += "]\n";
}

void SettingsText::add(std::string_view name, std::string_view word) {
    lines_ += text(name, " = \"");
    for (const char c : word) {
        lines_ += c == '"' || c == '\\' || c == '\n' ? "\\" : "";
        lines_ += c == '\n' ? 'n' : c;
    }
    lines_ += "\"\n";
}

}  // namespace driver
