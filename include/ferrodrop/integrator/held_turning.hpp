/// Long steps for a very viscous drop. It deforms at a rate of order 1/lambda, but a field turns it
/// into line at a rate that only the outer fluid limits. Once it is in line, that turning is slowed
/// until it is no longer stiff, and the little that the drop then lags is made up after the step.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>

#include "ferrodrop/integrator/step_control.hpp"

namespace ferrodrop::detail {

/// Whether a step of this size spans so many times of the turning that holding it back pays.
inline bool turning_is_stiff(const Dynamics& dynamics, double size) {
    return dynamics.turning && size * dynamics.turning_rate > 3;
}

/// The shift that completes, within `size`, the turning of the shape that was solved last.
inline Scalars remaining_turn(const Dynamics& dynamics, const Scalars& values, double time,
                              double size, double tolerance) {
    const Scalars turning = dynamics.turning();
    const double speed = in_spacings(dynamics, shape_error(dynamics, turning));
    if (size * speed < tolerance / 100) {
        return 0 * turning;
    }
    const double probe = std::min(size, tolerance / speed);
    finite_rates(dynamics, values + probe * turning, time);
    const Scalars before = dynamics.sizes(turning);
    const double rate =
        (1 - before.dot(dynamics.sizes(dynamics.turning())) / before.squaredNorm()) / probe;
    return turning / std::max(rate, 1 / size);
}

/// One step of at most `size` by inner(dynamics). Empty if the drop is not in line, and turns
/// by more than a few times `tolerance` spacings.
template <std::invocable<const Dynamics&> Inner>
std::optional<Advance> held_step(const Dynamics& dynamics, double size, double tolerance,
                                 const Inner& inner) {
    // The lag is made up, so only its effect on the deformation within the step is an error.
    const double allowed = 10 * tolerance;
    const double held = 1 - 1 / (1 + size * dynamics.turning_rate);
    Dynamics slow = dynamics;
    slow.turning_rate = 0;
    slow.rates -= held * dynamics.turning();
    const auto lag = [&](const Scalars& shift) {
        return in_spacings(dynamics, shape_error(dynamics, shift));
    };
    if (lag(remaining_turn(dynamics, dynamics.values, dynamics.time, size, tolerance)) > allowed) {
        return std::nullopt;
    }
    Scalars solved_at;
    slow.rates_at = [&](const Scalars& values, double time) -> Scalars {
        const Scalars rates = dynamics.rates_at(solved_at = values, time);
        return rates - held * dynamics.turning();
    };
    Advance step = inner(slow);
    if ((solved_at - step.values).norm() > 0) {
        finite_rates(dynamics, step.values, dynamics.time + step.size);
    }
    const Scalars turn =
        remaining_turn(dynamics, step.values, dynamics.time + step.size, step.size, tolerance);
    step.values += turn;
    if (step.path) {
        step.path = [lagging = step.path, turn](double s) -> Scalars {
            return lagging(s) + s * turn;
        };
    }
    // The velocities of a drop that is held back are not smooth in time.
    step.tolerance = 0;
    return lag(turn) <= allowed ? std::optional(step) : std::nullopt;
}

}  // namespace ferrodrop::detail
