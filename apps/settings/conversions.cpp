#include "settings/conversions.hpp"

namespace driver {

const std::vector<Conversion>& conversions() {
    namespace m = measures;
    static const std::vector<Conversion> all = [] {
        std::vector<Conversion> list{
            {"bm", "strength", &m::field, "The applied field H0, such as \"3 mT\"; for --bm."},
            {"lambda", "viscosity", &m::viscosity, "An older name of --drop-viscosity.", true},
            {"lambda", "drop-viscosity", &m::viscosity, "The viscosity of the drop; for --lambda.",
             true},
            {"omega", "frequency", &m::frequency, "Such as \"2 Hz\" or \"12 rad/s\"; for --omega."},
            {"gravity", "density", &m::density, "The density of the drop; for --gravity."},
            {"drop.lambda", "drop.viscosity", &m::viscosity, "Default: --drop-viscosity.", true},
            {"drop.gamma", "drop.tension", &m::tension, "Default: --tension."},
            {"drop.gravity", "drop.density", &m::density, "Default: --density."}};
        const auto keep_names = [&](const Measure& measure, const std::vector<std::string>& names) {
            for (const std::string& name : names) {
                list.push_back({name, name, &measure});
            }
        };
        keep_names(m::length, {"box",
                               "chain-gap",
                               "floor",
                               "ceiling",
                               "film",
                               "slip-length",
                               "min-edge",
                               "min-radius",
                               "grid-from",
                               "grid-to",
                               "drop.centre",
                               "drop.radius",
                               "dipole.centre",
                               "coil.centre",
                               "coil.radius",
                               "cylinder.radius",
                               "cylinder.length",
                               "cylinder.centre",
                               "cylinder.inner-radius",
                               "block.size",
                               "block.centre"});
        keep_names(m::time, {"t-end", "every", "average-from", "step.time", "relaxation-time"});
        keep_names(m::velocity,
                   {"dipole.velocity", "coil.velocity", "cylinder.velocity", "block.velocity"});
        keep_names(m::remanence, {"cylinder.magnetisation", "block.magnetisation"});
        keep_names(m::rate, {"shear", "extension", "couette"});
        keep_names(m::frequency, {"shear-omega"});
        keep_names(m::field, {"bias", "coil.strength", "step.strength", "curve.field"});
        keep_names(m::magnetisation, {"saturation", "drop.saturation", "curve.magnetisation"});
        keep_names(m::gradient, {"gradient"});
        keep_names(m::moment, {"dipole.moment"});
        keep_names(m::pressure, {"repulsion"});
        return list;
    }();
    return all;
}

}  // namespace driver
