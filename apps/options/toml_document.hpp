// A settings file as toml++ reads it, before any option is known.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace driver {

struct TomlWord {
    // A string's content, or any other value as it was typed.
    std::string text;
    // The value of a number, which may be typed as 1_000 or 0x10.
    std::optional<double> number{};
};

// A key with its value, or a table with its keys.
struct TomlEntry {
    std::string name;
    int line = 0;
    bool is_table = false;
    // The value, or those of an array.
    std::vector<TomlWord> words{};
    // In the order of the statements. An array of tables gives one entry for each.
    std::vector<TomlEntry> entries{};
    bool in_array = false;
};

// Reads TOML 1.0, in which any line may also have a loose form (see toml_text.hpp). A value
// that is set twice gives two entries.
// Throws ferrodrop::InputError that opens with "line N: ".
std::vector<TomlEntry> parse_toml(std::string_view source);

}  // namespace driver
