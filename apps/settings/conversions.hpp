// Which options have a laboratory unit, and under which name.
#pragma once

#include <string>
#include <vector>

#include "options/measures.hpp"

namespace driver {

// How one dimensionless option is given in the laboratory's style.
struct Conversion {
    std::string option, name;
    const Measure* measure;
    // Of a physical name that differs from the option's.
    std::string help{};
    // Whether the option itself may still be given, since it is a plain ratio.
    bool is_ratio = false;
};

const std::vector<Conversion>& conversions();

}  // namespace driver
