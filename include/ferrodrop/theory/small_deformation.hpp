/// Closed forms for a nearly spherical drop: relaxation, shear, settling and a rotating field.
#pragma once

#include <cmath>
#include <complex>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop::theory {

/// The time in which a small deformation decays by a factor e.
inline double relaxation_time(double lambda) {
    detail::require_non_negative(lambda, "lambda");
    return (19 * lambda + 16) / (40 * (lambda + 1)) * (2 * lambda + 3);
}

/// Taylor's steady (a − b)/(a + b) in a weak simple shear. The dimensionless shear rate is the
/// capillary number; it must be small beside 1/relaxation_time.
inline double shear_deformation(double lambda, double shear_rate) {
    detail::require_non_negative(lambda, "lambda");
    detail::require_finite(shear_rate, "the shear rate");
    return std::abs(shear_rate) * (19 * lambda + 16) / (16 * (lambda + 1));
}

/// The speed of a spherical drop under this total force.
inline double hadamard_rybczynski_speed(double lambda, double force) {
    detail::require_non_negative(lambda, "lambda");
    detail::require_finite(force, "the force");
    return force * (1 + lambda) / (2 * pi * (2 + 3 * lambda));
}

/// δ = a/b − 1 at equilibrium in a weak constant field.
inline double weak_field_elongation(double mu, double bond) {
    detail::require_positive(mu, "mu");
    detail::require_non_negative(bond, "the Bond number");
    const double contrast = (mu - 1) / (mu + 2);
    return 9 * bond / (32 * pi) * contrast * contrast;
}

/// An ellipsoid a ≥ b ≥ c with abc = 1 and c along the field's axis of rotation.
struct SmallDeformation {
    double epsilon1 = 0;  ///< (a − b)/b
    double epsilon2 = 0;  ///< (b − c)/b
    double lag = 0;       ///< β, from the field to the long axis; positive anticlockwise

    Vec3 semi_axes() const {
        const Vec3 shape{1 + epsilon1, 1, 1 - epsilon2};
        if (!(shape.minCoeff() > 0)) {
            throw InputError("the deformation is not small: a semi-axis vanishes; lower Bm");
        }
        return shape / std::cbrt(shape.prod());
    }
};

/// A drop in a weak rotating field, to first order in Bm. In z = ε1 exp(2iβ) and w = ε2 + ε1/2
/// the system is linear: τ dz/dt = δ − (1 + 2iωτ) z and τ dw/dt = δ/2 − w.
struct WeakRotatingField {
    double mu = 1;
    double bond = 0;
    double lambda = 1;
    double omega = 0;

    /// The state that every start tends to.
    SmallDeformation steady() const { return state(steady_z(), delta() / 2); }

    /// The state a time t after `start`, by default a sphere.
    SmallDeformation at(double t, const SmallDeformation& start = {}) const {
        detail::require_non_negative(t, "the time");
        detail::require_non_negative(start.epsilon1, "the starting epsilon1");
        detail::require_finite(start.epsilon2, "the starting epsilon2");
        detail::require_finite(start.lag, "the starting lag");
        // 1 − exp(−t/τ) and 1 − exp(−t/τ − 2iωt), in forms that keep their digits at small t.
        const double relaxed = -std::expm1(-t / relaxation_time(lambda));
        const double sine = std::sin(omega * t);
        const std::complex<double> turned =
            relaxed + (1 - relaxed) * std::complex(2 * sine * sine, std::sin(2 * omega * t));
        const std::complex<double> z = std::polar(start.epsilon1, 2 * start.lag);
        const double w = start.epsilon2 + start.epsilon1 / 2;
        return state(z + (steady_z() - z) * turned, w + (delta() / 2 - w) * relaxed);
    }

private:
    double delta() const { return weak_field_elongation(mu, bond); }

    std::complex<double> steady_z() const {
        detail::require_finite(omega, "omega");
        return delta() / std::complex(1.0, 2 * omega * relaxation_time(lambda));
    }

    static SmallDeformation state(std::complex<double> z, double w) {
        const double size = std::abs(z);
        return {size, w - size / 2, size > 0 ? std::arg(z) / 2 : 0};
    }
};

}  // namespace ferrodrop::theory
