#pragma once
// What is around the drops: walls, and the flow that the outer fluid would have without them.

#include <functional>
#include <vector>

#include "ferrodrop/physics/ambient_flow.hpp"
#include "ferrodrop/physics/plane_walls.hpp"

#include "options/options.hpp"
#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> surroundings_options();

using AnyFlow = std::function<ferrodrop::Vec3(const ferrodrop::Vec3&, double)>;

struct Surroundings {
    explicit Surroundings(const Options& options);

    void add_to(SettingsText& lines) const;

    bool has_walls() const { return walls.floor || walls.ceiling; }
    // The sum of the flows.
    AnyFlow flow() const;

    ferrodrop::PlaneWalls walls;
    double shear, extension, couette;
};

}  // namespace driver
