// One state as a VTI frame: the velocity, the field and the side of the surface on a grid.
#pragma once

#include <filesystem>

#include "records/frames.hpp"
#include "settings/problem_settings.hpp"

namespace driver {

// Of an averaged field it holds the first phase, and without a Bond number no field.
void write_grid_frame(const std::filesystem::path& path, const ProblemSettings& settings,
                      const Picture& picture, double time);

}  // namespace driver
