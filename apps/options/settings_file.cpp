#include "options/settings_file.hpp"

#include <algorithm>
#include <map>

#include "ferrodrop/core/version.hpp"
#include "ferrodrop/io/read_text.hpp"
#include "ferrodrop/io/strings.hpp"

#include "options/toml_document.hpp"
#include "options/toml_statements.hpp"
#include "options/toml_text.hpp"

namespace driver {
namespace {

using ferrodrop::InputError;
using ferrodrop::strings::cited;
using ferrodrop::strings::text;

// Whether the word had one.
bool resolve_decimal_comma(std::string& word) {
    const std::size_t comma = word.find(',');
    if (comma == std::string::npos || !ferrodrop::strings::to_number(word)) {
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

// Turns the entries of a file into options.
class SettingsReader {
public:
    SettingsReader(std::filesystem::path path, std::vector<OptionSpec> known, bool recorded)
        : path_(std::move(path)), specs_(std::move(known)), recorded_(recorded) {
        specs_.push_back(common_options().front());
        specs_.push_back({"version", "V", ""});
    }

    // `kind` and `table` are such as "drop" and "drop.0", or empty outside tables.
    void read(const std::vector<TomlEntry>& entries, const std::string& kind,
              const std::string& table) {
        for (const TomlEntry& entry : entries) {
            if (!entry.is_table) {
                read_value(entry, kind, table);
            } else if (kind.empty() && entry.name == "run") {
                read(entry.entries, "", "");
            } else if (kind.empty() && !keys_of(entry.name, specs_).empty()) {
                // "drop.mu = 2" looks like a value for all drops, but would add one.
                if (!entry.in_array) {
                    throw InputError(text(place(entry), "unknown key ", cited(entry.name),
                                          "; each such table needs double brackets, as in [[",
                                          entry.name, "]]"));
                }
                const std::string name = text(entry.name, ".", counts_[entry.name]++);
                options_.set(name, {{"present"}, text(place(entry), "[[", entry.name, "]]")});
                read(entry.entries, entry.name, name);
            } else {
                throw InputError(text(place(entry), "unknown table ", cited(entry.name),
                                      "; --help lists the tables"));
            }
        }
    }

    const Options& options() const { return options_; }

private:
    std::string place(const TomlEntry& entry) const {
        return text(path_.string(), ", line ", entry.line, ": ");
    }

    void read_value(const TomlEntry& entry, const std::string& kind, const std::string& table) {
        const std::string& name = entry.name;
        const bool plain = kind.empty();
        if (plain && entry.words.empty() && !keys_of(name, specs_).empty()) {
            return;  // an empty array of tables
        }
        const auto spec =
            std::ranges::find(specs_, plain ? name : kind + "." + name, &OptionSpec::name);
        if (spec == specs_.end() || plain == (spec->kind == OptionSpec::Kind::table_key)) {
            throw InputError(text(place(entry), "unknown key ", cited(name),
                                  plain ? "; --help lists the options of this command"
                                        : text("; [[", kind, "]] takes ", keys_of(kind, specs_),
                                               ", and other settings stand before all tables")));
        }
        const std::string key = plain ? name : table + "." + name;
        if (options_.has(key)) {
            throw InputError(text(place(entry), name, " is set twice"));
        }
        try {
            Options::Entry value = value_of(entry.words, *spec);
            value.origin = place(entry) + name;
            options_.set(key, value);
        } catch (const InputError& error) {
            throw InputError(text(place(entry), name, " ", error.what()));
        }
    }

    Options::Entry value_of(const std::vector<TomlWord>& words, const OptionSpec& spec) const {
        // Where one word is expected, a comma can only be a decimal comma.
        const bool single = spec.placeholder.find_first_of(" ,") == std::string::npos;
        Options::Entry entry;
        for (const TomlWord& word : words) {
            if (spec.is_path()) {
                entry.words.push_back(path_of(word.text));
            } else if (word.number) {
                ferrodrop::strings::append_number(entry.words.emplace_back(), *word.number);
            } else if (single) {
                entry.had_decimal_comma |=
                    resolve_decimal_comma(entry.words.emplace_back(word.text));
            } else {
                for (std::string_view rest = word.text; !rest.empty();) {
                    entry.words.emplace_back(ferrodrop::strings::take_until(rest, ','));
                }
                std::erase(entry.words, "");
            }
        }
        if (entry.words.empty()) {
            throw InputError("has no value");
        }
        return entry;
    }

    std::string path_of(const std::string& word) const {
        const std::filesystem::path path = path_.parent_path() / with_home(word);
        if (word.empty()) {
            throw InputError("has no value");
        }
        if (word.find('\0') != std::string::npos) {
            throw InputError("holds a zero byte, which no path can");
        }
        std::error_code absent;
        const bool meant = recorded_ && word.starts_with('/');
        if (!meant && word.find_first_of("\b\t\n\f\r") != std::string::npos &&
            !std::filesystem::exists(path, absent)) {
            throw InputError(
                text("is ", cited(word), ", with a control character: between double ",
                     "quotes a backslash starts an escape such as \\n; write / for it"));
        }
        return path.string();
    }

    std::filesystem::path path_;
    std::vector<OptionSpec> specs_;
    // Whether the driver wrote the file, so that the escapes in its absolute paths are meant.
    bool recorded_;
    Options options_;
    std::map<std::string, int> counts_;
};

std::vector<TomlEntry> entries_in(std::string_view lines, const std::filesystem::path& path) try {
    return parse_toml(lines);
} catch (const InputError& error) {
    throw InputError(text(path.string(), ", ", error.what()));
}

}  // namespace

Options parse_settings(std::string_view lines, const std::filesystem::path& path,
                       const std::vector<OptionSpec>& known) {
    SettingsReader reader(path, known, lines.starts_with("version = "));
    reader.read(entries_in(lines, path), "", "");
    return reader.options();
}

Options read_settings(const std::filesystem::path& path, const std::vector<OptionSpec>& known) {
    std::error_code unknown;
    if (const auto size = std::filesystem::file_size(path, unknown); !unknown) {
        ferrodrop::naming_file(path, [&] { require_settings_size(size); });
    }
    return parse_settings(ferrodrop::read_text(path), path, known);
}

SettingsText::SettingsText(Respelling respelling) : respelling_(std::move(respelling)) {
    add("version", ferrodrop::version);
}

bool SettingsText::add_respelled(std::string_view name, const std::vector<double>& values) {
    const std::optional<Respelled> other =
        respelling_ ? respelling_(text(table_, name), values) : std::nullopt;
    if (other && !other->words.empty()) {
        std::string list;
        for (const std::string& word : other->words) {
            list += text(list.empty() ? "" : ", ", toml_string(word));
        }
        lines_ +=
            text(other->name, " = ", other->words.size() > 1 ? text("[", list, "]") : list, "\n");
    }
    return other.has_value();
}

void SettingsText::add(std::string_view name, double value) {
    if (add_respelled(name, {value})) {
        return;
    }
    lines_ += text(name, " = ");
    ferrodrop::strings::append_number(lines_, value);
    lines_ += '\n';
}

void SettingsText::add(std::string_view name, const std::vector<double>& values) {
    if (add_respelled(name, values)) {
        return;
    }
    lines_ += text(name, " = [");
    for (const double value : values) {
        lines_ += lines_.back() == '[' ? "" : ", ";
        ferrodrop::strings::append_number(lines_, value);
    }
    lines_ += "]\n";
}

void SettingsText::add(std::string_view name, std::string_view word) {
    lines_ += text(name, " = ", toml_string(word), "\n");
}

void SettingsText::add_flag(std::string_view name) {
    lines_ += text(name, " = true\n");
}

void SettingsText::add_vector(std::string_view name, const ferrodrop::Vec3& vector) {
    add(name, std::vector{vector.x(), vector.y(), vector.z()});
}

void SettingsText::begin_table(std::string_view kind) {
    table_ = text(kind, ".", tables_[std::string(kind)]++, ".");
    lines_ += text("\n[[", kind, "]]\n");
}

}  // namespace driver
