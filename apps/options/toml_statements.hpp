// Cuts a settings file into statements, and holds it to the limits, in one pass over its bytes.
// toml++ then sees one statement at a time and nothing but ASCII. Up to 3.4 it has undefined
// behaviour on most other letters, and no bound on the depth of a key.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace driver {

inline constexpr std::size_t max_settings_bytes = std::size_t{16} << 20;
inline constexpr int max_tables = 100'000;
inline constexpr int max_values = 1'000'000;
// Of nested brackets, and of the dots in the keys of one statement.
inline constexpr int max_depth = 16;

// A table's header, or a key with its value, which may run over several lines.
struct TomlStatement {
    int line = 0;
    std::string_view typed{};
    // The same TOML without comments. Its strings give their bytes back through `bytes_of`.
    std::string ascii{};
};

// Leaves out blank lines and comments, which may also open with a semicolon.
// Throws ferrodrop::InputError that opens with "line N: ".
std::vector<TomlStatement> statements_of(std::string_view source);

// Throws ferrodrop::InputError, which says no place, past `max_settings_bytes`.
void require_settings_size(std::size_t bytes);

}  // namespace driver
