/// Equilibria of a spheroid along a constant field. Its energy is E = area − Bm · M with
/// M = (μ−1)/(6 (1 + (μ−1) n)), so the equilibrium curve is Bm = area′/M′.
#pragma once

#include <boost/math/differentiation/finite_difference.hpp>
#include <cmath>
#include <optional>
#include <vector>

#include "ferrodrop/theory/ellipsoid.hpp"
#include "ferrodrop/theory/roots.hpp"

namespace ferrodrop::detail {

/// The logarithm of the largest axis ratio that a search considers.
inline constexpr double longest_log_aspect = 60;

/// Derivatives with respect to s = ln(a/b), at fixed volume.
struct SpheroidSlopes {
    double area;
    double magnetic;  ///< of M
};

inline SpheroidSlopes spheroid_slopes(double mu, double s) {
    const double x = std::exp(s);
    const double m = -std::expm1(-2 * s);  // the squared eccentricity; negative if oblate
    double tension = 0;                    // 3 x^(2/3) area′/(2π)
    double factor = 0;                     // x² n
    double decline = 0;                    // −x² n′
    if (std::abs(m) < 0.4) {
        // The closed forms below lose digits as 1/m²; these are their power series.
        double power = 1;
        double coefficient = 1;
        for (int j = 0; std::abs(power) > 1e-17; ++j) {
            factor += power / (2 * j + 3);
            decline += power * (4 * j + 4) / ((2 * j + 3) * (2 * j + 5));
            power *= m;
            coefficient *= (2.0 * j + 2) / (2 * j + 3);
            tension += power * coefficient * (2 * j + 8) / (2 * j + 5);
        }
    } else {
        const double e = std::sqrt(std::abs(m));
        const double arcsine = (m > 0 ? std::atan(x * e) : std::asinh(e)) / e;  // asin(e)/e
        const double artanh = (m > 0 ? s + std::log1p(e) : std::atan(e)) / e;   // atanh(e)/e
        tension = (3 - 2 * m - (3 - 4 * m) * x * arcsine) / m;
        factor = (artanh - 1) / m;
        decline = ((3 - m) * artanh - 3) / (m * m);
    }
    const double moment = apparent_susceptibility(mu, factor / (x * x)) / x;
    return {2 * pi / 3 * tension / std::cbrt(x * x), moment * moment * decline / 6};
}

/// −dE/ds, the generalised force that stretches the spheroid.
inline double stretching_force(double mu, double bond, double s) {
    const SpheroidSlopes slopes = spheroid_slopes(mu, s);
    return bond * slopes.magnetic - slopes.area;
}

inline double log_aspect(double aspect) {
    require_semi_axes(theory::spheroid_axes(aspect));
    return std::log(aspect);
}

inline double derivative(const RealFunction& f, double x) {
    return boost::math::differentiation::finite_difference_derivative(f, x);
}

/// d ln Bm/ds along the equilibrium curve.
inline double curve_steepness(double mu, double s) {
    const auto bond = [mu](double at) {
        const SpheroidSlopes slopes = spheroid_slopes(mu, at);
        return slopes.area / slopes.magnetic;
    };
    return derivative(bond, s) / bond(s);
}

}  // namespace ferrodrop::detail

namespace ferrodrop::theory {

/// The Bond number at which a spheroid of this aspect ratio a/b ≥ 1 is in equilibrium.
inline double spheroidal_bond(double mu, double aspect) {
    detail::require_positive(mu, "mu");
    const double s = detail::log_aspect(aspect);
    if (s < 0) {
        throw InputError(detail::text("a constant field holds no oblate drop: the aspect ratio ",
                                      "must be at least 1, but is ", aspect));
    }
    if (mu == 1) {
        throw InputError("no field deforms a drop with mu = 1");
    }
    const detail::SpheroidSlopes slopes = detail::spheroid_slopes(mu, s);
    return slopes.area / slopes.magnetic;
}

/// A turning point of the equilibrium curve.
struct Fold {
    double bond;
    double aspect;
};

struct Hysteresis {
    Fold jump_up;    ///< where the short branch ends as the field rises
    Fold jump_down;  ///< where the long branch ends as the field falls
};

/// The folds of the curve. It has none for μ below 20.80.
inline std::optional<Hysteresis> spheroidal_folds(double mu) {
    detail::require_positive(mu, "mu");
    if (mu <= 1) {
        return std::nullopt;
    }
    const auto unstable = detail::negative_interval(
        [mu](double s) { return detail::curve_steepness(mu, s); }, 0.25, 3 + std::log(mu));
    if (!unstable) {
        return std::nullopt;
    }
    const auto fold = [mu](double s) {
        return Fold{spheroidal_bond(mu, std::exp(s)), std::exp(s)};
    };
    return Hysteresis{fold(unstable->first), fold(unstable->second)};
}

/// Every equilibrium aspect ratio, ascending: one, or three of which the middle one is unstable.
inline std::vector<double> spheroidal_aspects(double mu, double bond) {
    detail::require_magnetic(mu, bond);
    const auto force = [=](double s) { return detail::stretching_force(mu, bond, s); };
    std::vector<double> ends{0, detail::longest_log_aspect};
    if (const auto folds = spheroidal_folds(mu)) {
        const double up = std::log(folds->jump_up.aspect);
        const double down = std::log(folds->jump_down.aspect);
        if (force(up) <= 0 && force(down) >= 0) {
            ends = {0, up, down, detail::longest_log_aspect};
        }
    }
    std::vector<double> aspects;
    for (std::size_t i = 1; i < ends.size(); ++i) {
        aspects.push_back(std::exp(detail::bracketed_root(force, ends[i - 1], ends[i])));
    }
    return aspects;
}

}  // namespace ferrodrop::theory
