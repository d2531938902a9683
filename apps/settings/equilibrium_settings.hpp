// The checked settings of `ferrodrop equilibrium`.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ferrodrop/simulation/scheme.hpp"

#include "settings/options.hpp"

namespace driver {

std::vector<OptionSpec> equilibrium_options();

struct EquilibriumSettings {
    explicit EquilibriumSettings(const Options& options);

    // Every setting that the results depend on, as --config reads it.
    std::string text() const;

    ferrodrop::Fluid fluid() const { return {.mu = mu, .bond = bond, .lambda = lambda}; }
    ferrodrop::AnyField applied() const;
    bool has_guess() const { return !axes.empty() || !profile.empty(); }

    double bond, mu;
    std::string surface, field;
    bool rotating;
    double lambda, omega, tolerance, min_edge;
    int min_n, max_n, level;
    bool branch;
    // The guess, if there is one.
    std::vector<double> axes;
    std::filesystem::path profile;
};

}  // namespace driver
