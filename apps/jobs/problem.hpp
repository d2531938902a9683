// The problem that the settings describe, on its surface and in its place, whatever their types.
#pragma once

#include <filesystem>
#include <memory>

#include "jobs/running.hpp"
#include "records/steady_result.hpp"
#include "settings/equilibrium_settings.hpp"

namespace driver {

// Both members raise a default node limit that is too low for the start. With a team, every member
// makes the same calls, and only rank 0 gets snapshots and writes checkpoints.
class Problem {
public:
    virtual ~Problem() = default;

    // From the settings' shape, or from a checkpoint if one is named. The monitor must outlive it.
    virtual std::unique_ptr<Running> running(RunSettings& settings, Monitor& monitor,
                                             const std::filesystem::path& checkpoint) const = 0;
    virtual SteadyResult steady(EquilibriumSettings& settings, Monitor& monitor) const = 0;
};

// Each is compiled in a unit of its own.
std::unique_ptr<const Problem> problem_on_triangles(const ProblemSettings& settings,
                                                    const fd::Team* team, bool is_run);
std::unique_ptr<const Problem> problem_on_smooth_surface(const ProblemSettings& settings);

// Only triangles can be spread over a team.
template <std::derived_from<ProblemSettings> Settings>
std::unique_ptr<const Problem> problem_of(const Settings& settings,
                                          const fd::Team* team = nullptr) {
    return settings.surface == "triangles"
               ? problem_on_triangles(settings, team, std::same_as<Settings, RunSettings>)
               : problem_on_smooth_surface(settings);
}

}  // namespace driver
