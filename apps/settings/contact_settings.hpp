// What thin necks and thin gaps do in a run.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "options/options.hpp"
#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> contact_options();

struct ContactSettings {
    explicit ContactSettings(const Options& options);

    // Nothing for a run that stops at both.
    void add_to(SettingsText& lines) const;

    bool splits() const { return pinch == "split"; }
    bool merges() const { return contact == "merge"; }
    bool repels() const { return contact == "repel"; }
    bool only_stops() const { return pinch == "stop" && contact == "stop"; }

    std::string pinch, contact;
    // For merging and wetting, 0 stands for the smallest edge.
    double film;
    double repulsion, min_radius;
};

}  // namespace driver
