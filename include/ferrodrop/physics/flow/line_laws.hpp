/// Laws for the speed of a contact line. Angles are in radians, and are measured through the drop.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/mesh/common/wetting.hpp"

namespace ferrodrop {

/// In units of R: 10 nm on a drop of 1 mm.
inline constexpr double default_slip_length = 1e-5;
/// The mesh holds a wedge between these angles, in degrees.
inline constexpr double least_contact_angle = 10, largest_contact_angle = 170;

/// (g(to) - g(from))/lambda, with g the integral of Cox (1986) for a viscous wedge.
inline double cox_integral(double from, double to, double lambda) {
    static const detail::GaussRule gauss(16);
    double sum = 0;
    for (Index k = 0; k < gauss.points.size(); ++k) {
        const double beta = (from + to + (to - from) * gauss.points[k]) / 2;
        const double rest = pi - beta;
        const double s = std::sin(beta);
        const double c = std::cos(beta);
        const double a = beta * beta - s * s;
        const double b = rest * rest - s * s;
        sum += gauss.weights[k] * (a * (rest + s * c) + lambda * b * (beta - s * c)) /
               (2 * s * (a + 2 * lambda * (beta * rest + s * s) + lambda * lambda * b));
    }
    return (to - from) / 2 * sum;
}

namespace detail {

inline void require_contact_angle(double angle, const char* name) {
    const double degrees = angle * 180 / pi;
    if (!(degrees > least_contact_angle - 1e-9 && degrees < largest_contact_angle + 1e-9)) {
        throw InputError(text(name, " is ", degrees, " degrees, but the mesh holds only ",
                              least_contact_angle, " to ", largest_contact_angle));
    }
}

}  // namespace detail

/// A line that never moves. The angle serves only the energy.
inline Wetting pinned_line(double angle) {
    detail::require_contact_angle(angle, "the contact angle");
    return {angle, [](const LinePlace& /*place*/) { return 0.0; }};
}

/// Cox's law, g(theta) - g(theta_e) = lambda U ln(d/l)/gamma, at the mesh's own distance d. So the
/// motion depends on the slip length l, and not on the mesh. The line stands still between the
/// receding and the advancing angle, which are theta_e on either side.
/// @throws InputError unless the angles are in that order, and the slip length is small.
inline Wetting cox_line(double angle, double slip_length, double receding, double advancing) {
    detail::require_contact_angle(angle, "the contact angle");
    detail::require_contact_angle(receding, "the receding angle");
    detail::require_contact_angle(advancing, "the advancing angle");
    if (!(receding <= angle && angle <= advancing)) {
        throw InputError("the contact angle must lie between the receding and the advancing one");
    }
    if (!(slip_length > 0 && slip_length <= 0.01)) {
        throw InputError(detail::text(
            "Cox's law needs a slip length above 0 and up to 0.01 R, but it is ", slip_length));
    }
    const auto speed = [=](const LinePlace& place) {
        // Only a feature that is finer than the slip length brings the mesh below this.
        const double logarithm = std::max(0.2, std::log(place.distance / slip_length));
        return place.tension *
               cox_integral(std::clamp(place.angle, receding, advancing), place.angle,
                            place.lambda) /
               logarithm;
    };
    return {angle, speed, slip_length};
}

inline Wetting cox_line(double angle, double slip_length = default_slip_length) {
    return cox_line(angle, slip_length, angle, angle);
}

}  // namespace ferrodrop
