// The grid on which a run writes the velocity and the field at each frame.
#pragma once

#include <vector>

#include "ferrodrop/io/vti.hpp"

#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> grid_options();

struct GridSettings {
    explicit GridSettings(const Options& options);
    void add_to(SettingsText& lines) const;
    ferrodrop::Grid grid() const;

    ferrodrop::Vec3 counts, from, to;
};

}  // namespace driver
