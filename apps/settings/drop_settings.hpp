// The [[drop]] tables of a run.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/core/per_drop.hpp"

#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> drop_options();

struct DropSettings {
    explicit DropSettings(const Options& table);
    void add_to(SettingsText& lines) const;
    // Whether its sphere reaches the wall at this z.
    bool cuts(const std::optional<double>& wall) const {
        return wall && std::abs(centre.z() - *wall) <= radius;
    }

    ferrodrop::Vec3 centre;
    double radius;
    // Only what the table gives, so that the run's values still reach the other drops.
    std::map<std::string, double> material;
};

// Each drop's own value, or else `common`.
ferrodrop::PerDrop per_drop(const std::vector<DropSettings>& drops, const std::string& name,
                            double common);
// Whether there are drops, and each has a value of its own.
bool all_give(const std::vector<DropSettings>& drops, const std::string& name);

}  // namespace driver
