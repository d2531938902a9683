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

// Whether the word had one.
bool resolve_decimal_comma(std::string& word) {
    const std::size_t comma = word.find(',');
    if (comma == std::string::npos || !ferrodrop::detail::to_number(word)) {
        return false;
    }
    const std::size_t first_digit = word.find_first_of("123456789");
    if (word.size() - comma == 4 && first_digit < comma && comma - first_digit <= 3) {
        throw InputError(text("is ", cited(word),
                              ", whose comma may mark thousands; write it with a point or none"));
    }
    word[comma] = '.';
    return true;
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
            entry.had_decimal_comma |= resolve_decimal_comma(word);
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
    return name == "center" ? "centre" : name;
}

// The keys of a kind of table, as a list.
std::string keys_of(const std::string& kind, const std::vector<OptionSpec>& specs) {
    std::string keys;
    for (const OptionSpec& spec : specs) {
        if (spec.name.starts_with(kind + ".")) {
            keys += text(keys.empty() ? "" : ", ", spec.name.substr(kind.size() + 1));
        }
    }
    return keys;
}

// Reads the lines of a file one by one, and knows which table they stand in.
class SettingsReader {
public:
    SettingsReader(std::filesystem::path path, std::vector<OptionSpec> known)
        : path_(std::move(path)), specs_(std::move(known)) {
        specs_.push_back(common_options().front());
        specs_.push_back({"version", "V", ""});
    }

    void read(std::string_view line, int number) {
        const std::string place = text(path_.string(), ", line ", number, ": ");
        if (line.front() == '[') {
            open_table(trimmed(line.substr(0, line.find('#'))), place);
        } else {
            read_value(line, place);
        }
    }

    const Options& options() const { return options_; }

private:
    void open_table(std::string_view heading, const std::string& place) {
        if (heading == "[run]") {
            kind_ = table_ = "";
            return;
        }
        const bool doubled = heading.starts_with("[[") && heading.ends_with("]]");
        kind_ = doubled ? option_name(trimmed(heading.substr(2, heading.size() - 4))) : "";
        if (keys_of(kind_, specs_).empty()) {
            throw InputError(text(place, "unknown table ", cited(heading),
                                  "; --help lists the tables, which stand in double brackets"));
        }
        table_ = text(kind_, ".", counts_[kind_]++);
        options_.set(table_, {{"present"}, text(place, heading)});
    }

    void read_value(std::string_view line, const std::string& place) {
        const std::size_t equals = line.find_first_of("=:");
        if (equals == std::string_view::npos) {
            throw InputError(text(place, "expected name = value, but found ", cited(line),
                                  "; a comment starts with #"));
        }
        const std::string name = option_name(trimmed(line.substr(0, equals)));
        const bool plain = kind_.empty();
        const auto spec =
            std::ranges::find(specs_, plain ? name : kind_ + "." + name, &OptionSpec::name);
        if (spec == specs_.end() || plain == (spec->kind == OptionSpec::Kind::table_key)) {
            throw InputError(text(place, "unknown key ", cited(name),
                                  plain ? "; --help lists the options"
                                        : text("; [[", kind_, "]] takes ", keys_of(kind_, specs_),
                                               ", and other settings stand before all tables")));
        }
        const std::string key = plain ? name : table_ + "." + name;
        if (options_.has(key)) {
            throw InputError(text(place, name, " is set twice"));
        }
        try {
            Options::Entry entry = parse_value(line.substr(equals + 1), *spec, path_);
            entry.origin = place + name;
            options_.set(key, entry);
        } catch (const InputError& error) {
            throw InputError(text(place, name, " ", error.what()));
        }
    }

    std::filesystem::path path_;
    std::vector<OptionSpec> specs_;
    Options options_;
    // Such as "drop" and "drop.0"; empty outside tables.
    std::string kind_, table_;
    std::map<std::string, int> counts_;
};

}  // namespace

Options parse_settings(std::string_view lines, const std::filesystem::path& path,
                       const std::vector<OptionSpec>& known) {
    SettingsReader reader(path, known);
    for (int number = 1; !lines.empty(); ++number) {
        const std::string_view line = trimmed(ferrodrop::detail::take_until(lines, '\n'));
        if (!line.empty() && line.front() != '#' && line.front() != ';') {
            reader.read(line, number);
        }
    }
    return reader.options();
}

Options read_settings(const std::filesystem::path& path, const std::vector<OptionSpec>& known) {
    std::string lines = ferrodrop::read_text(path);
    // Text pasted from a document has no-break spaces. Between quotes they may be meant.
    bool quoted = false;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        quoted = lines[i] != '\n' && quoted != (lines[i] == '"');
        if (!quoted && lines.compare(i, 2, "\xC2\xA0") == 0) {
            lines.replace(i, 2, " ");
        }
    }
    return parse_settings(lines, path, known);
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

void SettingsText::add_vector(std::string_view name, const ferrodrop::Vec3& vector) {
    add(name, std::vector{vector.x(), vector.y(), vector.z()});
}

void SettingsText::begin_table(std::string_view kind) {
    lines_ += text("\n[[", kind, "]]\n");
}

}  // namespace driver
