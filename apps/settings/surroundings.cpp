#include "settings/surroundings.hpp"

#include <cmath>

namespace driver {

namespace fd = ferrodrop;

std::vector<OptionSpec> surroundings_options() {
    return {
        {"shear", "CA", "Put the drops into the flow (CA y, 0, 0)."},
        {"shear-omega", "W", "The rate of --shear is CA cos(W t)."},
        {"extension", "CA", "Put the drops into the flow CA (-x/2, -y/2, z)."},
        {"floor", "Z", "A no-slip plane z = Z below the drops."},
        {"ceiling", "Z", "A no-slip plane z = Z above the drops."},
        {"couette", "CA",
         "Put the drops into the flow (CA (z - floor), 0, 0); a ceiling moves with it."},
    };
}

Surroundings::Surroundings(const Options& options)
    : shear(options.number("shear", 0)),
      extension(options.number("extension", 0)),
      couette(options.number("couette", 0)),
      shear_omega(options.non_negative("shear-omega", 0)),
      wetting(WettingSettings::of(options)),
      box(BoxSettings::of(options)) {
    options.refuse_unless(shear != 0 || shear_omega == 0, {"shear-omega"}, "with --shear");
    for (const auto& [name, wall] :
         {std::pair{"floor", &walls.floor}, {"ceiling", &walls.ceiling}}) {
        if (options.has(name)) {
            *wall = options.number(name);
        }
    }
    if (wetting) {
        walls.wetting = wetting->law();
        walls.floor = has_walls() ? walls.floor : 0;
    }
    if (walls.floor && walls.ceiling && *walls.ceiling <= *walls.floor) {
        options.refuse("ceiling", "must lie above the floor");
    }
    options.refuse_unless(walls.floor || couette == 0, {"couette"}, "with --floor");
    for (const auto& [name, rate] : {std::pair{"shear", shear}, {"extension", extension}}) {
        if (rate != 0 && has_walls()) {
            options.refuse(name, "would slip on a wall; the shear flow along a floor is --couette");
        }
    }
}

void Surroundings::add_to(SettingsText& lines) const {
    for (const auto& [name, rate] : {std::pair{"shear", shear},
                                     {"extension", extension},
                                     {"couette", couette},
                                     {"shear-omega", shear_omega}}) {
        if (rate != 0) {
            lines.add(name, rate);
        }
    }
    for (const auto& [name, wall] : {std::pair{"floor", walls.floor}, {"ceiling", walls.ceiling}}) {
        if (wall) {
            lines.add(name, *wall);
        }
    }
    if (wetting) {
        wetting->add_to(lines);
    }
    if (box) {
        box->add_to(lines);
    }
}

std::optional<fd::PeriodicCell> Surroundings::cell() const {
    return box ? std::optional(fd::PeriodicCell{box->size, shear, shear_omega, extension})
               : std::nullopt;
}

fd::Vec3 Flows::operator()(const fd::Vec3& x, double time) const {
    return std::cos(omega * time) * shear(x, time) + extension(x, time) + couette(x, time);
}

}  // namespace driver
