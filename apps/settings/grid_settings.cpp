#include "settings/grid_settings.hpp"

#include "options/settings_tables.hpp"

namespace driver {

namespace fd = ferrodrop;

std::vector<OptionSpec> grid_options() {
    return {
        {"grid", "NX NY NZ",
         "Write the velocity and the field on so many points at each frame; 1 gives a plane."},
        {"grid-from", "X Y Z", "Lowest corner of the grid (default -3, and 0 across a plane)."},
        {"grid-to", "X Y Z", "Highest corner of the grid (default 3, and 0 across a plane)."},
    };
}

GridSettings::GridSettings(const Options& options) : counts(vector_of(options, "grid")) {
    if (counts.minCoeff() < 1 || counts != counts.array().floor().matrix() || counts.prod() > 1e8) {
        options.refuse("grid", "must be three whole numbers from 1 up, with at most 1e8 points");
    }
    from = vector_of(options, "grid-from", (counts.array() > 1).select(fd::Vec3::Constant(-3), 0));
    to = vector_of(options, "grid-to", (counts.array() > 1).select(fd::Vec3::Constant(3), from));
    for (int axis = 0; axis < 3; ++axis) {
        if (counts[axis] > 1 ? to[axis] <= from[axis] : to[axis] != from[axis]) {
            options.refuse("grid-to",
                           "must exceed --grid-from where --grid has several points, "
                           "and equal it where it has one");
        }
    }
}

void GridSettings::add_to(SettingsText& lines) const {
    lines.add_vector("grid", counts);
    lines.add_vector("grid-from", from);
    lines.add_vector("grid-to", to);
}

fd::Grid GridSettings::grid() const {
    fd::Grid result{.origin = from};
    for (int axis = 0; axis < 3; ++axis) {
        result.counts[axis] = static_cast<int>(counts[axis]);
        if (counts[axis] > 1) {
            result.spacing[axis] = (to[axis] - from[axis]) / (counts[axis] - 1);
        }
    }
    return result;
}

}  // namespace driver
