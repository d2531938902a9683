// The magnets and wires of a run: its [[dipole]], [[coil]], [[cylinder]] and [[block]] tables.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/field/field.hpp"

#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> source_options();

struct SourceSettings {
    void add_to(SettingsText& lines) const;
    // With its share and its motion.
    ferrodrop::AnyField applied() const;
    bool moves() const { return !velocity.isZero(0); }

    // Such as "coil", and "coil.1".
    std::string kind{}, name{};
    // At rest.
    ferrodrop::AnyField field;
    // Its keys as they are recorded, without the velocity.
    std::vector<std::pair<std::string, std::vector<double>>> values;
    double strength;
    // Whether it is symmetric about z at all times.
    bool is_axial;
    ferrodrop::Vec3 velocity{0, 0, 0};
    // Along a branch, the share of its strength that acts.
    double share = 1;
};

std::vector<SourceSettings> sources_of(const Options& options);

}  // namespace driver
