/// Long steps for a very viscous drop. It deforms at a rate of order 1/lambda, but a field turns it
/// into line at a rate that only the outer fluid limits. Once it is in line, that turning is slowed
/// until it is no longer stiff, and the little that the drop then lags is made up after the step.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>

#include "ferrodrop/integrator/step_control.hpp"

namespace ferrodrop::detail {

/// The shift that completes, within `size`, the turning of the shape that was solved last.
inline Vectors remaining_turn(const Motion& motion, const Vectors& positions, double time,
                              double size, double tolerance) {
    const Vectors turning = motion.turning();
    const double speed = in_spacings(motion, shape_error(motion, turning));
    if (size * speed < tolerance / 100) {
        return 0 * turning;
    }
    const double probe = std::min(size, tolerance / speed);
    finite_velocity(motion, positions + probe * turning, time);
    const Scalars before = dots(turning, motion.normals);
    const double rate =
        (1 - before.dot(dots(motion.turning(), motion.normals)) / before.squaredNorm()) / probe;
    return turning / std::max(rate, 1 / size);
}

/// One step of at most `size` by inner(motion). Empty if the drop is not in line, and turns
/// by more than a few times `tolerance` spacings.
template <std::invocable<const Motion&> Inner>
std::optional<Step> held_step(const Motion& motion, double size, double tolerance,
                              const Inner& inner) {
    // The lag is made up, so only its effect on the deformation within the step is an error.
    const double allowed = 10 * tolerance;
    const double held = 1 - 1 / (1 + size * motion.turning_rate);
    Motion slow = motion;
    slow.turning_rate = 0;
    slow.velocity -= held * motion.turning();
    const auto lag = [&](const Vectors& shift) {
        return in_spacings(motion, shape_error(motion, shift));
    };
    if (lag(remaining_turn(motion, motion.positions, motion.time, size, tolerance)) > allowed) {
        return std::nullopt;
    }
    Vectors solved_at;
    slow.velocity_at = [&](const Vectors& positions, double time) -> Vectors {
        const Vectors velocity = motion.velocity_at(solved_at = positions, time);
        return velocity - held * motion.turning();
    };
    Step step = inner(slow);
    if ((solved_at - step.positions).norm() > 0) {
        finite_velocity(motion, step.positions, motion.time + step.size);
    }
    const Vectors turn =
        remaining_turn(motion, step.positions, motion.time + step.size, step.size, tolerance);
    step.positions += turn;
    return lag(turn) <= allowed ? std::optional(step) : std::nullopt;
}

}  // namespace ferrodrop::detail
