/// The ellipsoids of least energy in a field that turns fast in the x-y plane:
/// E = area − (Bm/12) Σ (μ−1)/(1 + (μ−1) n_i), summed over the two axes in that plane.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <utility>

#include "ferrodrop/theory/fast_field_slopes.hpp"
#include "ferrodrop/theory/spheroid.hpp"

namespace ferrodrop::detail {

/// The semi-axes with abc = 1, ln(a/b) = elongation and ln(a/c) = flatness.
inline Vec3 axes_from_logs(double elongation, double flatness) {
    const double log_a = (elongation + flatness) / 3;
    return {std::exp(log_a), std::exp(log_a - elongation), std::exp(log_a - flatness)};
}

/// A family of shapes with one parameter u ≥ 0.
struct ShapeFamily {
    std::function<Vec3(double)> axes;
    std::function<double(const FastFieldSlopes&)> slope;  ///< has the sign of dE/du
    RealFunction least_area;  ///< a bound on the area from u on, once past a minimum of E
};

/// The member of least energy. A family may have several minima, so the search walks outward
/// until the area alone rules out a lower one: M never exceeds (μ−1)/6.
inline Vec3 lowest_member(double mu, double bond, const ShapeFamily& family) {
    require_magnetic(mu, bond);
    const auto slope = [&](double u) {
        return family.slope(fast_field_slopes(mu, family.axes(u)));
    };
    Vec3 best = Vec3::Ones();
    double least = HUGE_VAL;
    const auto consider = [&](double u) {
        const Vec3 axes = family.axes(u);
        const double energy =
            theory::ellipsoid_energy(axes, mu, bond, Vec3(1, 1, 0) / std::numbers::sqrt2);
        if (energy < least) {
            least = energy;
            best = axes;
        }
    };
    double u = 0;
    bool falling = slope(u) < 0;
    if (!falling) {
        consider(u);
    }
    while (u < longest_log_aspect) {
        const double next = 1.05 * u + 0.1;
        const bool was_falling = std::exchange(falling, slope(next) < 0);
        if (was_falling && !falling) {
            consider(bracketed_root(slope, u, next));
        }
        u = next;
        if (family.least_area(u) - bond * (mu - 1) / 6 > least) {
            return best;
        }
    }
    throw ConvergenceError("the ellipsoid of least energy is out of range; use a smaller mu or Bm");
}

/// The same for shapes along a straight line in the logarithms of the axes, where area is convex.
inline Vec3 lowest_on_line(double mu, double bond, const Vec3& start, const Vec3& direction) {
    const auto axes = [&](double u) -> Vec3 {
        return start.array() * (u / 3 * direction).array().exp();
    };
    return lowest_member(
        mu, bond,
        {axes, [&](const FastFieldSlopes& at) { return at.along(direction, bond); },
         [&](double u) { return theory::ellipsoid_area(axes(u)); }});
}

}  // namespace ferrodrop::detail

namespace ferrodrop::theory {

/// The semi-axes a = b ≥ c of the best oblate spheroid, stable or not.
inline Vec3 fast_field_oblate(double mu, double bond) {
    return detail::lowest_on_line(mu, bond, Vec3::Ones(), {1, 1, -2});
}

/// The semi-axes a ≥ b = c of the best prolate spheroid that lies in the plane of the field.
inline Vec3 fast_field_prolate(double mu, double bond) {
    return detail::lowest_on_line(mu, bond, Vec3::Ones(), {2, -1, -1});
}

/// The semi-axes a ≥ b ≥ c of the best of all ellipsoids, oblate or triaxial.
inline Vec3 fast_field_ellipsoid(double mu, double bond) {
    const auto best_thickness = [=](double elongation) {
        return detail::lowest_on_line(mu, bond, detail::axes_from_logs(elongation, 0), {1, 1, -2});
    };
    // The area exceeds both 2π ab and 2π ac, and one of the products is at least (a/b)^(1/3).
    return detail::lowest_member(
        mu, bond,
        {best_thickness, [=](const detail::FastFieldSlopes& at) { return at.split(bond); },
         [](double elongation) { return 2 * pi * std::exp(elongation / 3); }});
}

/// The same for the stable ellipsoid into which one with these semi-axes would relax. Within a
/// hysteresis it need not have the least energy.
inline Vec3 fast_field_ellipsoid_from(double mu, double bond, const Vec3& start) {
    detail::require_magnetic(mu, bond);
    const auto best_thickness = [&](double elongation) {
        const auto slope = [&](double flatness) {
            return detail::fast_field_slopes(mu, detail::axes_from_logs(elongation, flatness))
                .along({1, 1, -2}, bond);
        };
        const double guess = elongation + std::max(0.0, std::log(start[1] / start[2]));
        return detail::axes_from_logs(elongation, detail::minimum_below(slope, guess));
    };
    return best_thickness(detail::minimum_below(
        [&](double u) { return detail::fast_field_slopes(mu, best_thickness(u)).split(bond); },
        std::abs(std::log(start[0] / start[1]))));
}

/// The Bond numbers at which the oblate spheroid loses and regains its stability to elongation.
struct OblateInstability {
    double onset;
    double reentry;
};

/// The thresholds of linear stability; none if μ is too low. At a high μ the transitions have
/// hysteresis, and a triaxial shape has the least energy outside these thresholds too.
inline std::optional<OblateInstability> oblate_instability(double mu) {
    detail::require_positive(mu, "mu");
    if (mu <= 1) {
        return std::nullopt;
    }
    const auto slopes = [mu](double flatness) {
        return detail::fast_field_slopes(mu, detail::axes_from_logs(0, flatness));
    };
    const auto bond = [](const detail::FastFieldSlopes& at) {
        return (at.area[0] - at.area[2]) / Vec3(0.5, 0.5, -1).dot(at.magnetic);
    };
    const auto stiffness = [&](double flatness) {
        const detail::FastFieldSlopes at = slopes(flatness);
        return at.split(bond(at)) / at.area_split;
    };
    const auto unstable = detail::negative_interval(stiffness, 0, 4 + std::log(mu));
    if (!unstable) {
        return std::nullopt;
    }
    return OblateInstability{bond(slopes(unstable->first)), bond(slopes(unstable->second))};
}

}  // namespace ferrodrop::theory
