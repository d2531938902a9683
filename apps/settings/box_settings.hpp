// A periodic cell, and the random emulsion that may fill it.
#pragma once

#include <optional>
#include <vector>

#include "ferrodrop/core/arrays.hpp"

#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> box_options();

struct BoxSettings {
    // Nothing without --box or --fraction.
    static std::optional<BoxSettings> of(const Options& options);

    void add_to(SettingsText& lines) const;

    ferrodrop::Vec3 size;
    // If the size follows from it.
    std::optional<double> fraction;
    // Of the drops at random places, where there are no [[drop]] tables.
    int count;
    std::optional<double> chain_gap;
};

}  // namespace driver
