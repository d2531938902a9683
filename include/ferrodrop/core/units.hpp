/// Conversion between laboratory and dimensionless values. Length is in R, time in η R/γ, and
/// Bm = 4π μ0 μo R H²/γ in SI, or μo R H²/γ in Gaussian units. H is the field in the outer fluid.
#pragma once

#include <cmath>
#include <numbers>

#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// μ0 in H/m, as it links the two systems. The measured value agrees to 1e-9.
inline constexpr double vacuum_permeability = 4e-7 * std::numbers::pi;
/// One oersted in A/m.
inline constexpr double oersted = 250 / std::numbers::pi;

enum class UnitSystem {
    si,       ///< m, s, Pa s, N/m, A/m
    gaussian  ///< cm, s, P, dyn/cm, Oe
};

/// The scales of one drop. Multiply a dimensionless value by its scale to get the laboratory
/// value, and divide to go back.
class Units {
public:
    struct Drop {
        double radius = 0;     ///< of the sphere of equal volume
        double viscosity = 0;  ///< of the outer fluid
        double gamma = 0;      ///< the surface tension
        UnitSystem system = UnitSystem::si;
        double outer_mu = 1;  ///< μo, the relative permeability of the outer fluid
    };

    explicit Units(const Drop& drop) : drop_(drop) {
        detail::require_positive(drop.radius, "the radius");
        detail::require_positive(drop.viscosity, "the outer viscosity");
        detail::require_positive(drop.gamma, "the surface tension");
        detail::require_positive(drop.outer_mu, "the permeability of the outer fluid");
    }

    double outer_mu() const { return drop_.outer_mu; }
    double length() const { return drop_.radius; }
    double velocity() const { return drop_.gamma / drop_.viscosity; }
    double time() const { return length() / velocity(); }
    double pressure() const { return drop_.gamma / length(); }
    double force() const { return drop_.gamma * length(); }
    /// Also the scale of torque.
    double energy() const { return force() * length(); }

    /// Bm in a field of this strength H.
    double bond(double field) const {
        detail::require_finite(field, "the field");
        return field * field * bond_in_unit_field();
    }
    /// The field strength H that gives this Bm.
    double field(double bond) const {
        detail::require_non_negative(bond, "the Bond number");
        return std::sqrt(bond / bond_in_unit_field());
    }

    /// The dimensionless angular frequency of a field that turns `hertz` times a second.
    double omega(double hertz) const {
        detail::require_finite(hertz, "the frequency");
        return 2 * std::numbers::pi * hertz * time();
    }
    double hertz(double omega) const {
        detail::require_finite(omega, "omega");
        return omega / (2 * std::numbers::pi * time());
    }

    /// λ of a drop of this viscosity.
    double lambda(double inner_viscosity) const {
        detail::require_non_negative(inner_viscosity, "the inner viscosity");
        return inner_viscosity / drop_.viscosity;
    }
    double inner_viscosity(double lambda) const {
        detail::require_non_negative(lambda, "lambda");
        return lambda * drop_.viscosity;
    }

private:
    double bond_in_unit_field() const {
        const bool si = drop_.system == UnitSystem::si;
        return (si ? 4 * std::numbers::pi * vacuum_permeability : 1) * drop_.outer_mu / pressure();
    }

    Drop drop_;
};

}  // namespace ferrodrop
