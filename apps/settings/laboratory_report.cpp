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
    if (!given_.has("outer-viscosity")) {
        return;
    }
    // The fastest of relaxation, elongation, settling and the imposed rates, in units of gamma/eta.
    double speed = std::max(1.0, options_.number("bm") / (4 * std::numbers::pi)) /
                   (1 + options_.number("lambda", 1));
    speed = std::max(speed, std::abs(options_.number("gravity", 0)) / 3);
    for (const char* name : {"omega", "shear", "extension", "couette"}) {
        speed = std::max(speed, std::abs(options_.number(name, 0)));
    }
    const double reynolds = scales_->outer_density * speed * units.velocity() * units.length() /
                            units.inner_viscosity(1);
    const double digit = std::pow(10, std::floor(std::log10(reynolds)) - 1);
    monitor.say(text("the unit of time is ", units.time(), " s, and the Reynolds number is about ",
                     digit * std::round(reynolds / digit),
                     given_.has("outer-density") ? "" : " at the density of water"));
    constexpr double negligible = 0.1;
    if (reynolds > negligible) {
        monitor.say(text("warning: inertia is not negligible at a Reynolds number above ",
                         negligible, ", but the model leaves it out; shapes at rest still hold"));
    }
}

}  // namespace driver
