// The checked settings of `ferrodrop equilibrium`: a problem, and how its steady states are sought.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "settings/problem_settings.hpp"

namespace driver {

std::vector<OptionSpec> equilibrium_options();

struct EquilibriumSettings : ProblemSettings {
    explicit EquilibriumSettings(const Options& options)
        : EquilibriumSettings(Laboratory(options, false)) {}

    // Every setting that the results depend on, as --config reads it.
    std::string text() const { return text(laboratory.new_text()); }
    // The same in the style of these empty lines.
    std::string text(SettingsText lines) const;

    // The problem in which what a branch varies has this share of its value.
    ProblemSettings at_share(double share) const;
    // That value.
    double varied_value() const;
    // Such as "Bm = 3".
    std::string parameter_text(double share) const;

    // The rate at which the frame turns about z. It needs what the host program supplies.
    double spin() const;
    // Whether a steady state has no flow, and so does not depend on the viscosity.
    bool ends_at_rest() const;
    // Whether it is one sphere in a uniform field and nothing else, so that a branch in Bm starts
    // from it.
    bool is_plain() const;

    // The options of a run that were given, and have no bearing on a steady state.
    std::vector<std::string> unused;
    // Of a branch: what it varies, and from which share of its value.
    bool branch;
    std::string vary;
    double from;
    // Whether the state is the first on the branch from the sphere, and not the end of a run.
    bool from_sphere;
    int min_n, max_n;

private:
    explicit EquilibriumSettings(const Laboratory& style);

    // Unset if the problem has no such thing.
    std::optional<double> value_of(const std::string& name) const;
};

}  // namespace driver
