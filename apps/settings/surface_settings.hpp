// The physics on the surface: a surfactant, and the charge of a leaky dielectric.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "options/options.hpp"
#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> surface_options();

struct SurfaceSettings {
    explicit SurfaceSettings(const Options& options);

    void add_to(SettingsText& lines) const;
    // Of the fields that the surface holds.
    std::vector<std::string> names() const;

    // Set for a leaky dielectric.
    std::optional<double> conductivity;
    double charge_time;
    // Set for a surfactant.
    std::optional<double> elasticity;
    double coverage;
    // Infinite without diffusion.
    double peclet;
    // Unset for the default of each field.
    std::optional<double> front_limit;
};

}  // namespace driver
