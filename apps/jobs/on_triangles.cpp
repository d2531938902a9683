#include "ferrodrop/simulation/schemes/paper_scheme.hpp"

#include "jobs/problem_on.hpp"

namespace driver {

std::unique_ptr<const Problem> problem_on_triangles(const ProblemSettings& settings,
                                                    const fd::Team* team, bool is_run) {
    // The search for a steady state, the check of an accuracy, a grid and the paper's energies need
    // all nodes.
    const bool needs_all =
        !is_run || settings.accuracy || settings.grid || settings.scheme == "paper";
    const auto placed = [&](const fd::Scheme<fd::TriangleMesh> auto& scheme) {
        return team != nullptr && needs_all
                   ? problem_on<fd::TriangleMesh>(scheme, OnRanks{*team})
                   : problem_on<fd::TriangleMesh>(scheme,
                                                  OnShare{team != nullptr ? *team : fd::Team{}});
    };
    if (settings.scheme == "paper") {
        return placed(fd::PaperScheme{settings.split, settings.min_edge});
    }
    return placed(fd::AccurateScheme{
        .split = settings.split, .min_edge = settings.min_edge, .tolerance = settings.tolerance});
}

}  // namespace driver
