/// The virial model of a very viscous spheroid, λ dx/dt = −9x²/(16π) · ∂E/∂x with x = a/b, and
/// its bottleneck just above the fold.
#pragma once

#include <cmath>

#include "ferrodrop/theory/spheroid.hpp"

namespace ferrodrop::theory {

/// dx/dt in the virial model, which neglects the outer fluid.
inline double virial_rate(double mu, double bond, double lambda, double aspect) {
    detail::require_magnetic(mu, bond);
    detail::require_positive(lambda, "lambda");
    const double force = detail::stretching_force(mu, bond, detail::log_aspect(aspect));
    return 9 * aspect / (16 * pi * lambda) * force;
}

/// The constants of λ dx/dt = (A/D) h + (B/D) (x − x_c)², where h = H/H_c − 1.
/// From x_c its solution is x − x_c = S τ tan(t/τ).
struct Bottleneck {
    Fold fold;
    double a_over_d;
    double b_over_d;

    /// S, the slowest rate of stretching.
    double slope(double lambda, double h) const {
        require_passage(lambda, h);
        return a_over_d * h / lambda;
    }

    /// τ = λ D/√(A B h).
    double time(double lambda, double h) const {
        require_passage(lambda, h);
        return lambda / std::sqrt(a_over_d * b_over_d * h);
    }

private:
    static void require_passage(double lambda, double h) {
        detail::require_positive(lambda, "lambda");
        detail::require_positive(h, "the excess field h");
    }
};

inline Bottleneck virial_bottleneck(double mu) {
    const auto folds = spheroidal_folds(mu);
    if (!folds) {
        throw InputError(detail::text("a bottleneck needs mu above 20.80, but mu is ", mu));
    }
    const double x = folds->jump_up.aspect;
    const double s = std::log(x);
    // The force is area′ · (Bm/Bm(x) − 1), and Bm(x) has a maximum at the fold.
    const double rate = 9 * x / (16 * pi) * detail::spheroid_slopes(mu, s).area;
    const double bend =
        detail::derivative([mu](double at) { return detail::curve_steepness(mu, at); }, s);
    return {folds->jump_up, 2 * rate, -rate * bend / (2 * x * x)};
}

}  // namespace ferrodrop::theory
