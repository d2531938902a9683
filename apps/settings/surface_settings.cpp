#include "settings/surface_settings.hpp"

#include "ferrodrop/io/strings.hpp"
#include "ferrodrop/physics/carried/leaky_dielectric.hpp"
#include "ferrodrop/physics/carried/surfactant.hpp"

namespace driver {

std::vector<OptionSpec> surface_options() {
    return {
        {"conductivity", "S",
         "A leaky dielectric with this ratio of conductivities; --mu is then that of the "
         "permittivities."},
        {"charge-time", "TAU",
         "The outer fluid's charge relaxation time (default 0, for at once)."},
        {"elasticity", "E", "An insoluble surfactant: the tension is 1 + E ln((1 - X G)/(1 - X))."},
        {"coverage", "X",
         "Its share of a full layer at the start, where its concentration G is 1."},
        {"peclet", "PE",
         "Its Peclet number, gamma R/(viscosity times diffusivity) (default: no diffusion)."},
        {"front-limit", "F",
         "Stop once a field zigzags by this share of its size (default 0.02 for charge, 0.2 for "
         "surfactant)."},
    };
}

SurfaceSettings::SurfaceSettings(const Options& options)
    : charge_time(options.non_negative("charge-time", 0)),
      coverage(options.has("elasticity") ? options.positive("coverage") : 0),
      peclet(options.has("peclet") ? options.positive("peclet") : HUGE_VAL) {
    if (options.has("conductivity")) {
        conductivity = options.positive("conductivity");
        options.refuse_unless(false, {"saturation", "curve.0", "field-tension"},
                              "to a magnetic drop, not with --conductivity");
    }
    if (options.has("elasticity")) {
        elasticity = options.non_negative("elasticity");
    }
    if (options.has("front-limit")) {
        front_limit = options.positive("front-limit");
    }
    options.refuse_unless(conductivity.has_value(), {"charge-time"}, "with --conductivity");
    options.refuse_unless(elasticity.has_value(), {"coverage", "peclet"}, "with --elasticity");
    options.refuse_unless(elasticity || charge_time > 0, {"front-limit"},
                          "with --elasticity or --charge-time");
    if (coverage >= 1) {
        options.refuse("coverage", "must be below 1, which is a full layer");
    }
    if (charge_time > 0 && ferrodrop::strings::same_word(options.word("field", ""), "averaged")) {
        options.refuse("charge-time",
                       "needs the field itself, not --field averaged; use --field rotating");
    }
}

void SurfaceSettings::add_to(SettingsText& lines) const {
    if (conductivity) {
        lines.add("conductivity", *conductivity);
        lines.add("charge-time", charge_time);
    }
    if (elasticity) {
        lines.add("elasticity", *elasticity);
        lines.add("coverage", coverage);
    }
    if (std::isfinite(peclet)) {
        lines.add("peclet", peclet);
    }
    if (front_limit) {
        lines.add("front-limit", *front_limit);
    }
}

std::vector<std::string> SurfaceSettings::names() const {
    std::vector<std::string> all;
    if (conductivity) {
        all.emplace_back(ferrodrop::LeakyDielectric::name);
    }
    if (elasticity) {
        all.emplace_back(ferrodrop::Surfactant::name);
    }
    return all;
}

}  // namespace driver
