// Text that TOML cannot hold as it stands: the looser forms that people type, and file names that
// are not UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace driver {

// A quoted string of TOML. A byte B that is not UTF-8 becomes the private character U+EF00 + B.
std::string toml_string(std::string_view bytes);
// Undoes that in a string that was read.
std::string bytes_of(std::string_view value);

// The TOML for a line such as "Mu: 10,5", "out = my/folder" or "; a comment". Values become arrays
// of strings. Throws ferrodrop::InputError, without the line's number, if it has no such form.
std::string loose_line_as_toml(std::string_view line);

// "T_end" and "--t-end" both name t-end.
std::string option_name(std::string_view key);

}  // namespace driver
