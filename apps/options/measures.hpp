#pragma once
// The kinds of quantity that a setting may be, and the reading of one with its unit.

#include <string>
#include <string_view>
#include <vector>

#include "options/options.hpp"

namespace driver {

struct Measure {
    // For messages, such as "a length" and "12 um".
    std::string_view kind, example;
    // The SI unit, and what the model's unit is called if that may stand in its place.
    std::string_view si, own{};
    // Whether mu0 times the quantity may be given instead, as in mT for a field.
    bool takes_tesla = false;
};

namespace measures {
inline constexpr Measure length{"a length", "12 um", "m", "R"};
inline constexpr Measure time{"a time", "2.5 s", "s", "tau"};
inline constexpr Measure rate{"a rate", "10 1/s", "1/s"};
inline constexpr Measure frequency{"a frequency", "2 Hz\" or \"12 rad/s", "rad/s"};
inline constexpr Measure tension{"a surface tension", "0.01 mN/m", "N/m"};
inline constexpr Measure pressure{"a pressure", "2 Pa", "Pa", "gamma/R"};
inline constexpr Measure viscosity{"a viscosity", "1.5 mPa s", "Pa s"};
inline constexpr Measure density{"a density", "1.2 g/cm^3", "kg/m^3"};
inline constexpr Measure field{"a magnetic field", "3 mT", "A/m", "H0", true};
inline constexpr Measure magnetisation{"a magnetisation", "20 kA/m", "A/m", "H0", true};
inline constexpr Measure remanence{"a remanence", "1.3 T", "A/m", "H0", true};
inline constexpr Measure velocity{"a velocity", "2 mm/s", "m/s"};
inline constexpr Measure gradient{"a field gradient", "5 T/m", "A/m^2", "", true};
inline constexpr Measure moment{"a magnetic moment", "1e-9 A m^2", "A m^2"};
}  // namespace measures

// The values of an option, over `unit`, which is in SI. Only 0 may stand without a unit.
// Throws ferrodrop::InputError if a unit is missing, unknown or of another kind.
std::vector<double> values_in(double unit, const Options& options, const std::string& name,
                              const Measure& measure);

}  // namespace driver
