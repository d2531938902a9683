// The checked settings of `ferrodrop equilibrium`.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ferrodrop/simulation/scheme.hpp"

#include "options/options.hpp"
#include "settings/laboratory.hpp"
#include "settings/magnetisation_settings.hpp"

namespace driver {

std::vector<OptionSpec> equilibrium_options();

struct EquilibriumSettings {
    explicit EquilibriumSettings(const Options& options)
        : EquilibriumSettings(Laboratory(options, false)) {}

    // Every setting that the results depend on, as --config reads it.
    std::string text() const { return text(laboratory.new_text()); }
    // The same in the style of these empty lines.
    std::string text(SettingsText lines) const;

    ferrodrop::Fluid fluid() const {
        return {.mu = mu, .bond = bond, .lambda = lambda, .magnetisation = magnetisation.law()};
    }
    ferrodrop::AnyField applied() const;
    bool has_guess() const { return !axes.empty() || !profile.empty(); }

    Laboratory laboratory;
    MagnetisationSettings magnetisation;
    double bond, mu;
    std::string surface, field;
    bool rotating;
    double lambda, omega, tolerance, min_edge;
    int min_n, max_n, level;
    bool branch;
    // The guess, if there is one.
    std::vector<double> axes;
    std::filesystem::path profile;

private:
    explicit EquilibriumSettings(const Laboratory& style)
        : EquilibriumSettings(style, style.options()) {}
    EquilibriumSettings(Laboratory style, const Options& options);
};

}  // namespace driver
