/// The drop of an experiment.
#pragma once

#include <limits>

#include "ferrodrop/core/units.hpp"
#include "ferrodrop/fitting/medium.hpp"
#include "ferrodrop/simulation/schemes/scheme.hpp"
#include "ferrodrop/theory/saturating_spheroid.hpp"

namespace ferrodrop {

/// A drop in SI units.
struct Specimen {
    double radius = 0;
    /// Of the outer fluid.
    double viscosity = 0;
    double mu = 1;
    double gamma = 0;
    double lambda = 1;
    /// At the first row of a recording, the drop is the spheroid of this aspect ratio.
    double start_aspect = 1;
    /// The saturation magnetisation of Langevin's law, in A/m. It is infinite for the linear law.
    double ms = HUGE_VAL;
    /// The relative permeability of the outer fluid. `mu` is the drop's over this.
    double outer_mu = 1;
    SaturationModel saturation_model = SaturationModel::exact;
    Medium medium{};

    Units units() const { return Units({radius, viscosity, gamma, UnitSystem::si, outer_mu}); }

    /// In an applied field of this strength, in A/m.
    Fluid in_field(double field) const {
        const bool linear = std::isinf(ms) || field == 0;
        return {.mu = mu,
                .bond = units().bond(field),
                .lambda = lambda,
                .magnetisation =
                    linear
                        ? Magnetisation{}
                        : Magnetisation::langevin(ms / std::abs(field)).by_model(saturation_model)};
    }

    theory::SaturatingSpheroid spheroid() const {
        return {mu, std::isinf(ms) ? ms : units().bond(ms)};
    }
};

namespace detail {

inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// One for each row of the measurements.
using RowMask = Eigen::Array<bool, Eigen::Dynamic, 1>;

}  // namespace detail
}  // namespace ferrodrop
