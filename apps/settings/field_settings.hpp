// The applied field of a run: a uniform kind, plus a bias, a gradient, dipoles and coils, all
// times a stepwise schedule.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/field/uniform_fields.hpp"
#include "ferrodrop/field/varying_fields.hpp"

#include "options/settings_file.hpp"

namespace driver {

std::vector<OptionSpec> field_options();

class FieldSettings {
public:
    explicit FieldSettings(const Options& options);

    // Tables must follow all plain settings.
    void add_values_to(SettingsText& lines) const;
    void add_tables_to(SettingsText& lines) const;

    ferrodrop::AnyField applied() const;
    // Puts a field of the host program in the place of the uniform one.
    void supply(const ferrodrop::AnyField& field) { supplied_ = field; }

    bool is_uniform() const;
    // Whether it is uniform and along z at all times.
    bool along_z() const;
    // Whether it can be symmetric about z. A simulation checks the rest.
    bool may_be_axisymmetric() const;

private:
    struct Coil {
        ferrodrop::Vec3 centre, axis;
        double radius, strength;
    };

    bool periodic() const;
    ferrodrop::AnyField uniform_part() const;

    std::string kind_;
    std::optional<ferrodrop::AnyField> supplied_;
    double omega_ = 0;
    // In degrees.
    double cone_angle_ = 0;
    ferrodrop::Vec3 bias_;
    double gradient_;
    std::vector<ferrodrop::DipoleField> dipoles_;
    std::vector<Coil> coils_;
    std::vector<ferrodrop::StepField::Step> steps_;
};

}  // namespace driver
