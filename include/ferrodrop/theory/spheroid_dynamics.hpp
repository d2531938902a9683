/// A cheap model of elongation for any λ: d ln(a/b)/dt = −mobility · dE/d ln(a/b). It has no
/// fitted constant, is exact for small deformations, and rests on the spheroidal curve.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "ferrodrop/theory/spheroid.hpp"
#include "ferrodrop/theory/spheroid_mobility.hpp"

namespace ferrodrop::detail {

/// Follows ds/dt = rate(s) by Runge–Kutta steps, each checked against two half steps.
inline double follow_rate(const RealFunction& rate, double s, double duration) {
    const auto advance = [&rate](double from, double dt) {
        const double k1 = rate(from);
        const double k2 = rate(from + dt / 2 * k1);
        const double k3 = rate(from + dt / 2 * k2);
        return from + dt / 6 * (k1 + 2 * k2 + 2 * k3 + rate(from + dt * k3));
    };
    const double tolerance = 1e-11;
    double dt = duration;
    for (int attempt = 0; attempt < 100'000; ++attempt) {
        // No path crosses a zero of the rate, so next to one the rest of a long wait is skipped.
        const double now = rate(s);
        if (duration <= 0 || now * rate(s + std::copysign(20 * tolerance, now)) <= 0) {
            return s;
        }
        dt = std::min({dt, duration, 0.1 / std::abs(now)});
        const double fine = advance(advance(s, dt / 2), dt / 2);
        const double error = (fine - advance(s, dt)) / 15;
        if (std::abs(error) <= tolerance) {
            s = fine + error;
            duration -= dt;
        }
        dt *= std::isfinite(error)
                  ? std::clamp(0.8 * std::pow(tolerance / std::abs(error), 0.2), 0.1, 4.0)
                  : 0.1;
    }
    throw ConvergenceError("the spheroidal model could not be integrated; use a smaller mu or Bm");
}

}  // namespace ferrodrop::detail

namespace ferrodrop::theory {

struct SpheroidModel {
    double mu = 1;
    double lambda = 1;

    /// d(a/b)/dt.
    double rate(double bond, double aspect) const {
        require_valid(bond);
        return aspect * log_rate(bond, detail::log_aspect(aspect));
    }

    /// The aspect ratio after some time in a constant field.
    double advance(double bond, double aspect, double duration) const {
        require_valid(bond);
        detail::require_non_negative(duration, "the time interval");
        return std::exp(detail::follow_rate([&](double s) { return log_rate(bond, s); },
                                            detail::log_aspect(aspect), duration));
    }

    /// The aspect ratio at each of the ascending times. It is `start` at times[0], and bonds[i]
    /// is in force from times[i] to times[i + 1].
    std::vector<double> aspects(std::span<const double> times, std::span<const double> bonds,
                                double start = 1) const {
        if (times.empty() || times.size() != bonds.size()) {
            throw InputError(detail::text("give one Bond number for each time, not ", bonds.size(),
                                          " for ", times.size()));
        }
        std::vector<double> result{advance(bonds.back(), start, 0)};
        for (std::size_t i = 1; i < times.size(); ++i) {
            result.push_back(advance(bonds[i - 1], result.back(), times[i] - times[i - 1]));
        }
        return result;
    }

private:
    void require_valid(double bond) const {
        detail::require_magnetic(mu, bond);
        detail::require_non_negative(lambda, "lambda");
    }

    double log_rate(double bond, double s) const {
        return detail::spheroid_mobility(lambda, std::exp(s)) *
               detail::stretching_force(mu, bond, s);
    }
};

}  // namespace ferrodrop::theory
