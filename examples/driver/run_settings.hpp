// The checked settings of `ferrodrop run`.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/simulation/scheme.hpp"

#include "options.hpp"

namespace driver {

std::vector<OptionSpec> run_options();

struct RunSettings {
    explicit RunSettings(const Options& options);

    // Every setting that the results depend on, as --config reads it.
    std::string text() const;
    // Throws ferrodrop::InputError if a resumed run would differ from the one saved as `saved`.
    void require_same_run(const RunSettings& saved) const;

    ferrodrop::Fluid fluid() const { return {.mu = mu, .bond = bond, .lambda = lambda}; }
    ferrodrop::AnyField applied_field() const;

    double bond, mu, lambda;
    std::string field;
    double omega = 0;
    double t_end, every;

    std::vector<double> axes{1, 1, 1};
    std::filesystem::path mesh, faces;
    double noise;
    int seed;

    std::string surface, scheme;
    // Unset for a mesh file that keeps its nodes.
    std::optional<int> level;
    int degree;
    double split, min_edge, tolerance;
    int max_nodes;
};

}  // namespace driver
