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
    const Options& given() const { return given_; }
    // None for dimensionless settings.
    const std::optional<Scales>& scales() const { return scales_; }

    // An empty text, which writes the dimensionless values that it is given in the user's style.
    // It must not outlive this.
    SettingsText new_text() const;

    // Reports the dimensionless numbers.
    void introduce(Monitor& monitor) const;

private:
    Options given_, options_;
    std::optional<Scales> scales_;
};

// Reports the first Reynolds number of a physical description, and warns once inertia matters.
class InertiaWatch {
public:
    // The monitor must outlive it.
    InertiaWatch(const Laboratory& laboratory, Monitor& monitor);

    // The largest speed that the drops cause. The rates of relaxation, of the field and of the flow
    // count too.
    void look_at(double speed);

private:
    Monitor& monitor_;
    // The Reynolds number of the unit of speed, or 0 if there is nothing to say.
    double unit_ = 0;
    double imposed_ = 0;
    std::string remark_;
    bool has_spoken_ = false;
};

}  // namespace driver
