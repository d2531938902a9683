// The files of `ferrodrop equilibrium`.
#pragma once

#include <vector>

#include "records/output_folder.hpp"
#include "records/steady_result.hpp"
#include "settings/equilibrium_settings.hpp"

namespace driver {

// The settings, the tables and a frame for each row. They replace any earlier results.
void write_steady_rows(const OutputFolder& folder, const EquilibriumSettings& settings,
                       const std::vector<SteadyRow>& rows);

// The fastest mode of each n, or all those of a shape that has no azimuthal numbers.
void write_modes(const OutputFolder& folder, const std::vector<fd::Mode>& modes);

}  // namespace driver
