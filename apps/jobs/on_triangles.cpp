#include "ferrodrop/simulation/schemes/paper_scheme.hpp"

#include "jobs/problem_on.hpp"

namespace driver {

std::unique_ptr<const Problem> problem_on_triangles(const ProblemSettings& settings,
                                                    const fd::Team* team) {
    const auto placed = [&](const fd::Scheme<fd::TriangleMesh> auto& scheme) {
        return team != nullptr ? problem_on<fd::TriangleMesh>(scheme, OnRanks{*team})
                               : problem_on<fd::TriangleMesh>(scheme);
    };
    if (settings.scheme == "paper") {
        return placed(fd::PaperScheme{settings.split, settings.min_edge});
    }
    return placed(fd::AccurateScheme{
        .split = settings.split, .min_edge = settings.min_edge, .tolerance = settings.tolerance});
}

}  // namespace driver
