#include "jobs/problem_on.hpp"

namespace driver {

std::unique_ptr<const Problem> problem_on_smooth_surface(const ProblemSettings& settings) {
    if (settings.surface == "spectral") {
        return problem_on<fd::SpectralDrops>(fd::SpectralDropsScheme{{settings.tolerance}});
    }
    return problem_on<fd::AxisymmetricMesh>(
        fd::AxisymmetricScheme{settings.tolerance, settings.min_edge});
}

}  // namespace driver
