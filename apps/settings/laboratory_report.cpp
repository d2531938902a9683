// What a physical description amounts to, and whether the model suits it.
#include <algorithm>
#include <cmath>

#include "ferrodrop/io/strings.hpp"

#include "settings/laboratory.hpp"

namespace driver {

void Laboratory::introduce(Monitor& monitor) const {
    using ferrodrop::strings::text;
    if (!scales_) {
        return;
    }
    const ferrodrop::Units& units = scales_->units;
    std::string numbers;
    for (const char* name : {"bm", "mu", "lambda", "saturation", "omega", "gravity", "shear",
                             "extension", "couette", "floor", "ceiling", "t-end"}) {
        if (options_.has(name)) {
            numbers += text(numbers.empty() ? "" : ", ", name, " = ", options_.number(name));
        }
    }
    monitor.say("the dimensionless numbers are " + numbers);
    if (given_.has("outer-viscosity")) {
        monitor.say(text("the unit of time is ", units.time(), " s"));
    }
}

InertiaWatch::InertiaWatch(const Laboratory& laboratory, Monitor& monitor) : monitor_(monitor) {
    if (const std::optional<Scales>& scales = laboratory.scales();
        scales && laboratory.given().has("outer-viscosity")) {
        const ferrodrop::Units& units = scales->units;
        unit_ =
            scales->outer_density * units.velocity() * units.length() / units.inner_viscosity(1);
        remark_ = laboratory.given().has("outer-density") ? "" : " at the density of water";
    }
    // However small a deformation is, it relaxes at this rate.
    imposed_ = 1 / (1 + laboratory.options().number("lambda", 1));
    for (const char* name : {"omega", "shear", "extension", "couette"}) {
        imposed_ = std::max(imposed_, std::abs(laboratory.options().number(name, 0)));
    }
}

void InertiaWatch::look_at(double speed) {
    using ferrodrop::strings::text;
    constexpr double negligible = 0.1;
    const double reynolds = unit_ * std::max(speed, imposed_);
    if (reynolds == 0 || (has_spoken_ && reynolds <= negligible)) {
        return;
    }
    const double digit = std::pow(10, std::floor(std::log10(reynolds)) - 1);
    monitor_.say(text("the Reynolds number is ", has_spoken_ ? "now " : "", "about ",
                      digit * std::round(reynolds / digit), remark_));
    has_spoken_ = true;
    if (reynolds > negligible) {
        monitor_.say(text("warning: inertia is not negligible at a Reynolds number above ",
                          negligible, ", but the model leaves it out; shapes at rest still hold"));
        unit_ = 0;
    }
}

}  // namespace driver
