// The checked settings of `ferrodrop run`: a problem, and the times.
#pragma once

#include <string>
#include <vector>

#include "settings/problem_settings.hpp"

namespace driver {

// Those that a run has beyond its problem.
std::vector<OptionSpec> time_options();
std::vector<OptionSpec> run_options();

struct RunSettings : ProblemSettings {
    explicit RunSettings(const Options& options) : RunSettings(Laboratory(options)) {}

    // Every setting that the results depend on, as --config reads it.
    std::string text() const { return text(laboratory.new_text()); }
    // The same in the style of these empty lines.
    std::string text(SettingsText lines) const;

    // Throws ferrodrop::InputError if a resumed run would differ from the one saved as `saved`.
    void require_same_run(const RunSettings& saved) const;

    double t_end, every;
    std::optional<double> average_from;

private:
    explicit RunSettings(const Laboratory& style);
};

}  // namespace driver
