#pragma once
// The law by which the drops are magnetised.

#include <optional>
#include <vector>

#include "ferrodrop/analysis/curve_doubts.hpp"

#include "options/options.hpp"
#include "options/settings_file.hpp"
#include "settings/drop_settings.hpp"
#include "settings/monitor.hpp"

namespace driver {

OptionSpec permeability_option();
OptionSpec bond_option();
OptionSpec saturation_model_option();
std::vector<OptionSpec> magnetisation_options();

ferrodrop::SaturationModel saturation_model_of(const Options& options);

// Turns the file of --magnetisation into [[curve]] tables, so that a run's record holds its rows.
// The monitor hears what was done to them.
Options with_curve_read(const Options& options, Monitor& monitor);

class MagnetisationSettings {
public:
    explicit MagnetisationSettings(const Options& options,
                                   const std::vector<DropSettings>& drops = {});

    // Tables must follow all plain settings.
    void add_values_to(SettingsText& lines) const;
    void add_tables_to(SettingsText& lines) const;

    const ferrodrop::Magnetisation& law() const { return law_; }
    // Set for Debye's law.
    std::optional<double> relaxation_time() const { return relaxation_time_; }
    // A measured curve takes the place of mu.
    bool is_measured() const { return !fields_.empty(); }
    // None without a measured curve.
    std::optional<ferrodrop::CurveDoubts> doubts() const;

private:
    std::optional<double> saturation_, relaxation_time_;
    std::vector<double> fields_, values_;
    ferrodrop::Magnetisation law_;
};

}  // namespace driver
