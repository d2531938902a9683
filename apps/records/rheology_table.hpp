// rheology.csv: the means over time of a run in a periodic cell.
#pragma once

#include "records/output_folder.hpp"
#include "settings/run_settings.hpp"

namespace driver {

// From the folder's series. It says what the means are, and where they are poor.
void write_rheology(const OutputFolder& folder, const RunSettings& settings, Monitor& monitor);

}  // namespace driver
