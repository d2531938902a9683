/// An insoluble surfactant with Langmuir's law. Its concentration G starts at 1, and
///
///     gamma = gamma0 (1 + E ln((1 - x G)/(1 - x))),    DG/Dt + G div u = Laplacian G/Pe,
///
/// where gamma0 is the tension that the other loads state.
#pragma once

#include <cmath>
#include <limits>
#include <vector>

#include "ferrodrop/physics/loads/surface_tension.hpp"

namespace ferrodrop {

struct Surfactant {
    static constexpr bool is_steady = true;
    static constexpr bool knows_ranks = true;
    static constexpr bool follows_others = true;
    /// Its name among the carried fields.
    static constexpr const char* name = "surfactant";
    /// Below this share of gamma0 the law no longer holds, and nothing keeps the surface smooth.
    static constexpr double least_tension = 0.01;

    /// E, the thermal energy of a full layer per area over gamma0.
    double elasticity = 0.2;
    /// x, the share of a full layer at the start.
    double coverage = 0.5;
    /// Pe, gamma R/eta over the diffusivity.
    double peclet = std::numeric_limits<double>::infinity();
    /// See CarriedField. A neck sweeps the layer into fronts as fine as itself, and lives briefly.
    double front_limit = 0.2;

    /// @throws InputError unless E >= 0, 0 < x < 1 and Pe > 0.
    std::vector<CarriedField> carried() const {
        if (!(elasticity >= 0 && std::isfinite(elasticity))) {
            throw InputError(
                strings::text("the elasticity must not be negative, but is ", elasticity));
        }
        if (!(coverage > 0 && coverage < 1)) {
            throw InputError(
                strings::text("the coverage must lie between 0 and 1, but is ", coverage));
        }
        if (!(peclet > 0)) {
            throw InputError(strings::text("the Peclet number must be positive, but is ", peclet));
        }
        return {{.name = name,
                 .start = [](const Vec3& /*x*/) { return 1.0; },
                 .diffusivity = 1 / peclet,
                 .front_limit = front_limit}};
    }

    /// gamma/gamma0, or minus infinity for a layer that is more than full.
    double tension_at(double concentration) const {
        const double room = (1 - coverage * concentration) / (1 - coverage);
        return room > 0 ? 1 + elasticity * std::log(room) : -HUGE_VAL;
    }

    /// @throws RunError if the tension is about to vanish.
    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& /*warm*/) const {
        Carried& layer = forcing.carried.at(name);
        Scalars tension = forcing.tension;
        Scalars energy = layer.elasticity = Scalars::Zero(mesh.size());
        for (Index i = 0; i < mesh.size() && elasticity > 0; ++i) {
            const double concentration = layer.values[i];
            const double share = tension_at(concentration);
            if (share < least_tension) {
                throw RunError(strings::text(
                    "at t = ", time, " the surface tension is about to vanish near ",
                    strings::coordinates(at(mesh.positions(), i)),
                    ", where the surfactant has reached ", concentration,
                    " times its first concentration; use a lower coverage or Peclet number"));
            }
            const double filled = coverage * std::max(concentration, 1e-300);
            // The free energy per area, F with gamma = F - G dF/dG, which is gamma0 at the start.
            const double free_energy =
                share +
                elasticity * filled * std::log(filled / (1 - filled) * (1 - coverage) / coverage);
            energy[i] = tension[i] * (free_energy - 1);
            layer.elasticity[i] = tension[i] * elasticity * filled / (1 - filled);
            tension[i] *= share;
        }
        forcing.energy += Context(mesh, forcing).own_integral(energy);
        set_tension(forcing, mesh, tension);
    }
};

}  // namespace ferrodrop
