// Text that TOML cannot hold as it stands: the looser forms that people type, and file names that
// are not UTF-8.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace driver {

inline constexpr std::string_view no_break_space = "\xC2\xA0";

// The escape of one byte B in a string. Beyond ASCII it is the private character U+EF00 + B.
std::string escaped_byte(char byte);
// A quoted string of TOML, in which the bytes that are not UTF-8 are so escaped.
std::string toml_string(std::string_view bytes);
// Undoes that in a string that was read.
std::string bytes_of(std::string_view value);

struct LooseLine {
    std::string name;
    std::vector<std::string> words;
};

// Reads a line such as "Mu: 10,5" or "out = my/folder". Throws ferrodrop::InputError, without the
// line's number, if it has no such form.
LooseLine read_loose_line(std::string_view line);

// "T_end" and "--t-end" both name t-end.
std::string option_name(std::string_view key);

}  // namespace driver
