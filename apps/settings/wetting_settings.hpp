// How drops wet the walls.
#pragma once

#include <optional>
#include <vector>

#include "ferrodrop/mesh/common/wetting.hpp"

#include "options/options.hpp"
#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> wetting_options();

struct WettingSettings {
    // None without --contact-angle.
    static std::optional<WettingSettings> of(const Options& options);

    void add_to(SettingsText& lines) const;
    ferrodrop::Wetting law() const;

    // In degrees.
    double angle, receding, advancing;
    double slip_length;
    bool pinned;
    // Whether the start joins the floor and the ceiling.
    bool bridge;
};

}  // namespace driver
