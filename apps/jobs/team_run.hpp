// One problem on several ranks. Rank 0 does all that a single process does, files included, and
// tells the others when to share in the work.
#pragma once

#include <filesystem>
#include <memory>

#include "settings/monitor.hpp"

namespace driver {

class Running;
struct RunSettings;
struct EquilibriumSettings;
struct SteadyResult;

// The members of a Problem, with the monitor's team if the problem can use it.
std::unique_ptr<Running> start_leading(RunSettings& settings, Monitor& monitor,
                                       const std::filesystem::path& checkpoint);

SteadyResult lead_search(EquilibriumSettings& settings, Monitor& monitor);

// What the other ranks do, until rank 0 calls `dismiss`.
void follow(const ferrodrop::Team& team);
void dismiss(const ferrodrop::Team& team);

}  // namespace driver
