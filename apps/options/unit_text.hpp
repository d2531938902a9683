#pragma once
// Values with units as people write them, such as "12 um", "1.5 mPa s" or "1.2 g/cm^3".

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace driver {

struct PhysicalUnit {
    // Its size in SI units.
    double size = 1;
    // Of the metre, the kilogram, the second, the ampere and the radian. The last keeps a
    // frequency in Hz apart from a rate in 1/s.
    std::array<int, 5> powers{};
};

// Factors are parted by spaces, * or dots. All that follow a slash divide, as in "W/m K".
std::optional<PhysicalUnit> parse_unit(std::string_view spelled);

struct NumberAndUnit {
    double number;
    // Empty if there is none.
    std::string unit;
};

// None unless the word starts with a finite number.
std::optional<NumberAndUnit> number_and_unit(std::string_view word);

}  // namespace driver
