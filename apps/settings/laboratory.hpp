#pragma once
// Settings that describe a run physically. They are known by their `radius`, and are turned into
// the dimensionless options before anything else reads them.

#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/core/units.hpp"

#include "options/options.hpp"
#include "options/settings_file.hpp"
#include "settings/monitor.hpp"

namespace driver {

// Those that go with a command's dimensionless options.
std::vector<OptionSpec> laboratory_options(const std::vector<OptionSpec>& dimensionless);

// What 1 stands for.
struct Scales {
    ferrodrop::Units units;
    // H0, in A/m.
    double field;
    // In kg/m^3.
    double outer_density;
};

class Laboratory {
public:
    // Shapes at rest need no viscosity; they are not `timed`.
    // Throws ferrodrop::InputError for a missing or wrong unit, or a mix of the two styles.
    explicit Laboratory(const Options& given, bool timed = true);

    // Dimensionless, whichever style was given.
    const Options& options() const { return options_; }
    // None for dimensionless settings.
    const std::optional<Scales>& scales() const { return scales_; }

    // An empty text, which writes the dimensionless values that it is given in the user's style.
    // It must not outlive this.
    SettingsText new_text() const;

    // Reports the dimensionless numbers, and warns if inertia matters.
    void introduce(Monitor& monitor) const;

private:
    Options given_, options_;
    std::optional<Scales> scales_;
};

}  // namespace driver
