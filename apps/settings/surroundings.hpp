#pragma once
// What is around the drops: walls or a periodic cell, and the flow that the outer fluid would have
// without them.

#include <optional>
#include <vector>

#include "ferrodrop/physics/flow/ambient_flow.hpp"
#include "ferrodrop/physics/flow/periodic_cell.hpp"
#include "ferrodrop/physics/flow/plane_walls.hpp"

#include "options/options.hpp"
#include "options/settings_file.hpp"
#include "settings/box_settings.hpp"
#include "settings/wetting_settings.hpp"

namespace driver {

std::vector<OptionSpec> surroundings_options();

// The sum of the flows.
struct Flows {
    ferrodrop::ShearFlow shear;
    ferrodrop::ExtensionalFlow extension;
    ferrodrop::CouetteFlow couette;
    // The shear oscillates at it.
    double omega = 0;

    ferrodrop::Timing timing(double /*time*/) const { return {.frequency = omega}; }
    ferrodrop::Vec3 operator()(const ferrodrop::Vec3& x, double time) const;
};

struct Surroundings {
    explicit Surroundings(const Options& options);

    void add_to(SettingsText& lines) const;

    bool has_walls() const { return walls.floor || walls.ceiling; }
    Flows flow() const {
        return {{shear}, {extension}, {couette, walls.floor.value_or(0)}, shear_omega};
    }
    // With its flow.
    std::optional<ferrodrop::PeriodicCell> cell() const;

    ferrodrop::PlaneWalls walls;
    double shear, extension, couette, shear_omega;
    std::optional<WettingSettings> wetting;
    std::optional<BoxSettings> box;
};

}  // namespace driver
