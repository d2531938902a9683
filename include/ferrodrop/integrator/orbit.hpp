/// The two scales of a drop in a fast field. The nodes are at x(t) = X(t) + w(t), where the mean
/// shape X drifts slowly and the wobble w is a few harmonics with slowly changing amplitudes. The
/// velocity on that orbit is sampled at equal phases: its mean moves X, and its harmonics give w.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "ferrodrop/integrator/step_control.hpp"

namespace ferrodrop::detail {

/// Takes one step of the mean shape, of at most the given size.
using MeanStep = std::function<Advance(const Dynamics& mean, double limit)>;

/// A Wave has the cosine and the sine of one harmonic after another.
inline double harmonic_number(std::size_t k) {
    const std::size_t number = k / 2 + 1;
    return static_cast<double>(number);
}

inline double harmonic(std::size_t k, double phase) {
    const double angle = harmonic_number(k) * phase;
    return k % 2 == 0 ? std::cos(angle) : std::sin(angle);
}

inline Scalars wave_at(const Wave& wave, double phase) {
    Scalars sum = Scalars::Zero(wave[0].size());
    for (std::size_t k = 0; k < wave.size(); ++k) {
        sum += harmonic(k, phase) * wave[k];
    }
    return sum;
}

class Averaging {
public:
    Averaging(const Dynamics& dynamics, double tolerance)
        : dynamics_(dynamics),
          omega_(dynamics.timing.fundamental),
          spacing_(std::sqrt(dynamics.mean_of(dynamics.spacing.cwiseAbs2()))),
          tolerance_(tolerance) {}

    double period() const { return 2 * pi / omega_; }

    /// The harmonics that a wobble of this height needs, or 0 if that would be too many. Each round
    /// of them is smaller than the last by the strain, or by `least_ratio`.
    int harmonics_for(double height, double least_ratio) const {
        const double ratio =
            std::max(height * dynamics_.mean_of(dynamics_.curvature) / 2, least_ratio);
        const int rounds = height * ratio <= allowed(height) ? 1 : 2;
        return height * std::pow(ratio, rounds) <= allowed(height) && ratio < largest_ratio
                   ? rounds * dynamics_.timing.harmonics
                   : 0;
    }

    double height_of(const Wave& wave) const {
        Scalars squares = Scalars::Zero(dynamics_.spacing.size());
        for (const Scalars& amplitude : wave) {
            squares += shape_error(dynamics_, amplitude).cwiseAbs2();
        }
        return std::sqrt(dynamics_.team.largest(squares.maxCoeff()));
    }

    Scalars value(const Wave& wave, double time) const { return wave_at(wave, omega_ * time); }

    /// Finds the orbit through the present shape, if it has a small one.
    FERRODROP_API std::optional<Orbit> open() const;

    /// Moves the orbit by one step of its centre, with this limit and horizon.
    FERRODROP_API Advance advance(Orbit& orbit, double limit, double horizon,
                                  const MeanStep& mean_step) const;

private:
    /// Beyond this the scales are not apart.
    static constexpr double largest_ratio = 0.1;

    Scalars zero() const { return Scalars::Zero(dynamics_.values.size()); }

    double allowed(double height) const {
        return tolerance_ * std::clamp(5 * height, spacing_ / 4, spacing_);
    }

    double rate(std::size_t k) const { return omega_ * harmonic_number(k); }

    FERRODROP_API static Wave combined(double p, Wave a, double q, const Wave& b);

    /// Samples the period around `time`. Sets the drift, and returns what the wobble lacks.
    FERRODROP_API Wave defect(Orbit& orbit, double time) const;

    /// Adds a defect d, and returns its height. A ripple that decays at u times the frequency needs
    /// d/(1 - i u). With the relaxation R = 1/(1 + u), R (R + i (1 - R)) d is near enough.
    FERRODROP_API double correct(Orbit& orbit, const Wave& lacking) const;

    bool ripples_keep_up() const {
        return pi * dynamics_.ripple_speed > 0.3 * omega_ * dynamics_.finest();
    }

    double improve(Orbit& orbit, double time) const { return correct(orbit, defect(orbit, time)); }

    double settle(Orbit& orbit) const {
        orbit.centre = dynamics_.values - value(orbit.wobble, dynamics_.time);
        return improve(orbit, dynamics_.time);
    }

    const Dynamics& dynamics_;
    double omega_;
    double spacing_;
    double tolerance_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

FERRODROP_API std::optional<Orbit> Averaging::open() const {
    const double speed = fastest_change(dynamics_);
    if (harmonics_for(speed / omega_, 0) == 0) {
        return std::nullopt;
    }
    const Wave still(2 * dynamics_.timing.harmonics, zero());
    Orbit orbit{dynamics_.values, {}, still, still};
    improve(orbit, dynamics_.time);
    const double height = height_of(orbit.wobble);
    if (harmonics_for(height, 0) == 0) {
        return std::nullopt;
    }
    // The second try shows how strongly the wobble acts on itself.
    const double ratio = settle(orbit) / (2 * height + 1e-300);
    const std::size_t harmonics = harmonics_for(height, ratio);
    if (harmonics == 0) {
        return std::nullopt;
    }
    orbit.wobble.resize(2 * harmonics, zero());
    orbit.slope.resize(2 * harmonics, zero());
    if (harmonics > still.size() / 2) {
        settle(orbit);
        Orbit later = orbit;
        later.centre += period() * orbit.drift;
        improve(later, dynamics_.time);
        orbit.slope = combined(1 / period(), later.wobble, -1 / period(), orbit.wobble);
        settle(orbit);
    }
    orbit.centre = dynamics_.values - value(orbit.wobble, dynamics_.time);
    return orbit;
}

FERRODROP_API Wave Averaging::defect(Orbit& orbit, double time) const {
    const int harmonics = static_cast<int>(orbit.wobble.size() / 2);
    const double share = 1.0 / (2 * harmonics + 1);
    Wave rates = combined(-1, orbit.slope, 0, orbit.slope);
    orbit.drift = zero();
    for (int j = -harmonics; j <= harmonics; ++j) {
        const double phase = time + j * share * period();
        const Scalars velocity =
            share * finite_rates(dynamics_, orbit.centre + value(orbit.wobble, phase), phase);
        orbit.drift += velocity;
        for (std::size_t k = 0; k < rates.size(); ++k) {
            rates[k] += 2 * harmonic(k, omega_ * phase) * velocity;
        }
    }
    Wave lacking(rates.size());
    for (std::size_t k = 0; k < rates.size(); ++k) {
        lacking[k] = (k % 2 == 0 ? -1 : 1) / rate(k) * rates[k ^ 1U] - orbit.wobble[k];
    }
    return lacking;
}

FERRODROP_API Advance Averaging::advance(Orbit& orbit, double limit, double horizon,
                                         const MeanStep& mean_step) const {
    const Orbit start = orbit;
    const auto sample = [&](const Scalars& centre, double time) {
        orbit.centre = centre;
        orbit.wobble = combined(1, start.wobble, time - dynamics_.time, start.slope);
        return defect(orbit, time);
    };
    Wave left;
    double sampled_time = 0;
    Dynamics mean = dynamics_;
    mean.values = start.centre;
    mean.rates = start.drift;
    mean.timing = {};
    mean.horizon = horizon;
    // It would be that of one phase, and not of the mean.
    mean.turning = nullptr;
    mean.rates_at = [&](const Scalars& centre, double time) {
        left = sample(centre, sampled_time = time);
        return orbit.drift;
    };
    const Advance taken = mean_step(mean, limit);
    const double end = dynamics_.time + taken.size;
    if (std::abs(sampled_time - end) > 1e-9 * taken.size ||
        dynamics_.team.any((orbit.centre - taken.values).norm() > 0)) {
        left = sample(taken.values, end);
    }
    // A correction leaves a small share of the defect.
    const double enough = allowed(height_of(orbit.wobble)) / largest_ratio;
    for (int round = 0; correct(orbit, left) > enough && round < 3; ++round) {
        left = defect(orbit, end);
    }
    // A short step would only magnify the noise.
    const double span = std::max(taken.size, period());
    orbit.slope = combined(1, combined(1 / span, orbit.wobble, -1 / span, start.wobble),
                           1 - taken.size / span, start.slope);
    Advance step{orbit.centre + value(orbit.wobble, end), taken.size};
    if (taken.path) {
        step.path = [centre = taken.path, from = start.wobble, to = orbit.wobble,
                     phase = omega_ * dynamics_.time,
                     turn = omega_ * taken.size](double s) -> Scalars {
            return centre(s) + wave_at(combined(1 - s, from, s, to), phase + s * turn);
        };
    }
    return step;
}

FERRODROP_API double Averaging::correct(Orbit& orbit, const Wave& lacking) const {
    for (std::size_t k = 0; k < lacking.size(); k += 2) {
        const Damping relax = dynamics_.relaxation && ripples_keep_up()
                                  ? dynamics_.relaxation(1 / rate(k))
                                  : [](const Scalars& shift) { return shift; };
        const Scalars cosine = relax(lacking[k]);
        const Scalars sine = relax(lacking[k + 1]);
        orbit.wobble[k] += sine + relax(cosine - sine);
        orbit.wobble[k + 1] += relax(sine + cosine) - cosine;
    }
    return height_of(lacking);
}

FERRODROP_API Wave Averaging::combined(double p, Wave a, double q, const Wave& b) {
    for (std::size_t k = 0; k < a.size(); ++k) {
        a[k] = p * a[k] + q * b[k];
    }
    return a;
}

}  // namespace ferrodrop::detail
#endif
