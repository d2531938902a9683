#pragma once
// What is around the drops: walls, and the flow that the outer fluid would have without them.

#include <optional>
#include <vector>

#include "ferrodrop/physics/flow/ambient_flow.hpp"
#include "ferrodrop/physics/flow/plane_walls.hpp"

#include "options/options.hpp"
#include "options/settings_file.hpp"
#include "settings/wetting_settings.hpp"

namespace driver {

std::vector<OptionSpec> surroundings_options();

// The sum of the flows.
struct Flows {
    static constexpr bool is_steady = true;

    ferrodrop::ShearFlow shear;
    ferrodrop::ExtensionalFlow extension;
    ferrodrop::CouetteFlow couette;

    ferrodrop::Vec3 operator()(const ferrodrop::Vec3& x, double time) const;
};

struct Surroundings {
    explicit Surroundings(const Options& options);

    void add_to(SettingsText& lines) const;

    bool has_walls() const { return walls.floor || walls.ceiling; }
    Flows flow() const { return {{shear}, {extension}, {couette, walls.floor.value_or(0)}}; }

    ferrodrop::PlaneWalls walls;
    double shear, extension, couette;
    std::optional<WettingSettings> wetting;
};

}  // namespace driver
