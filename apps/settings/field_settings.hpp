// The applied field of a run: a uniform kind, plus a bias, a gradient and sources, all times a
// schedule.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/field/field_sums.hpp"

#include "options/settings_file.hpp"
#include "settings/source_settings.hpp"

namespace driver {

std::vector<OptionSpec> field_options();

class FieldSettings {
public:
    explicit FieldSettings(const Options& options);

    // Tables must follow all plain settings.
    void add_values_to(SettingsText& lines) const;
    void add_tables_to(SettingsText& lines) const;

    ferrodrop::AnyField applied() const;

    // Of the uniform field. An averaged one has it only for a magnetisation that lags.
    double omega() const { return omega_; }
    bool has_steps() const { return !steps_.empty(); }
    // The rate at which it turns about z, apart from its steps.
    // Throws ferrodrop::InputError if it changes in another way.
    double spin() const;
    // The size of "gradient", or of a source such as "dipole.0" or "coil.1", if there is one.
    std::optional<double> strength_of(const std::string& name) const;
    void scale(const std::string& name, double factor);
    // Puts a field of the host program in the place of the uniform one.
    void supply(const ferrodrop::AnyField& field) { supplied_ = field; }

    bool is_uniform() const;
    bool has_only_sources() const { return kind_ == "none"; }
    // Whether the axis of the uniform field is not z or -z.
    bool is_tilted() const { return axis_.x() != 0 || axis_.y() != 0; }
    // Whether it is uniform and along z at all times.
    bool along_z() const;
    // Whether it is symmetric about z.
    bool is_axial() const;
    // Whether it can be symmetric about z. A simulation checks the rest.
    bool may_be_axisymmetric() const;

private:
    bool has_omega() const;
    bool has_stray_source() const;
    ferrodrop::AnyField without_steps() const;
    // Before it is turned to its axis.
    ferrodrop::AnyField uniform_part() const;

    std::string kind_;
    std::optional<ferrodrop::AnyField> supplied_;
    bool lags_;
    double omega_ = 0;
    // In degrees.
    double cone_angle_ = 0;
    ferrodrop::Vec3 axis_;
    ferrodrop::Vec3 bias_;
    double gradient_;
    std::vector<SourceSettings> sources_;
    std::vector<ferrodrop::Strength> steps_;
};

}  // namespace driver
