/// The library's version. CMake reads it from here.
#pragma once

#include <string_view>

namespace ferrodrop {

inline constexpr std::string_view version = "0.3.0";

}  // namespace ferrodrop
