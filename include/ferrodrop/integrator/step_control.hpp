/// What error-controlled integrators share: landing on a limit, and trying again after a failure.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <string>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/integrator/integrator.hpp"

namespace ferrodrop::detail {

inline Vectors finite_velocity(const Motion& motion, const Vectors& positions, double time) {
    Vectors velocity = motion.velocity_at(positions, time);
    if (!all_finite(velocity)) {
        throw ConvergenceError("the velocity is NaN or infinite");
    }
    return velocity;
}

/// The error along the normals, since sliding does not change the shape.
inline Scalars shape_error(const Motion& motion, const Vectors& error) {
    return tabulate(error.rows(),
                    [&](Index i) { return std::abs(at(error, i).dot(at(motion.normals, i))); });
}

/// The largest of lengths at the nodes, in units of their spacings.
inline double in_spacings(const Motion& motion, const Scalars& lengths) {
    return tabulate(lengths.size(), [&](Index i) { return lengths[i] / motion.spacing[i]; })
        .maxCoeff();
}

/// Of errors in units of the spacings: their root mean square as lengths over the area, in units of
/// that of the spacings, or the largest over `single_node` if that is more. Each drop is
/// taken at the size of the largest, so that a small one is held to its own.
inline double mean_or_worst(const Motion& motion, const Scalars& errors, double single_node) {
    double squares = 0;
    double scale = 0;
    for (Index i = 0; i < errors.size(); ++i) {
        const double length =
            motion.spacing[i] / (i < motion.drop_size.size() ? motion.drop_size[i] : 1);
        const double area = length * length;
        squares += area * area * errors[i] * errors[i];
        scale += area * area;
    }
    return std::max(std::sqrt(squares / scale), errors.maxCoeff() / single_node);
}

/// Well within the stability limit, and a small fraction of a spacing.
inline double first_step_size(const Motion& motion) {
    return motion.spacing.minCoeff() /
           std::max({std::clamp(20 * motion.ripple_speed, 1e-12, 1.0),
                     4 * shape_error(motion, motion.velocity).maxCoeff()});
}

/// A step that spans a period could see the same field at each stage.
inline double longest_step(const Motion& motion) {
    return 0.1 * 2 * pi / std::max(motion.frequency, 1e-12);
}

/// The slots of a StepMemory. Each integrator uses the first few, and checkpoints store them in
/// this order.
enum MemorySlot : std::uint8_t {
    // Every error-controlled integrator.
    next_size,
    last_error,
    // Chebyshev: the result of `ripple_speed`, and the steps since it was measured.
    ripple_speed_slot,
    ripple_age,
    // SwitchingRungeKutta: 1 while it takes stiff steps, and what it decides that by.
    is_stiff,
    steps_since_switch,
    mean_stiffness,
    // From here on, those of a step over many periods; see integrator/averaging.hpp.
    averaging_slots,
};

/// Starts the memory, unless it has the slots up to `last`.
inline void prepare_memory(StepMemory& memory, MemorySlot last, const Motion& motion) {
    if (memory.size() <= last) {
        memory.assign(last + 1, 0);
        memory[next_size] = first_step_size(motion);
        memory[last_error] = 1;
    }
}

/// Whether carried fields decay too fast for the next step to be explicit.
inline bool fields_are_stiff(const Motion& motion, double limit, const StepMemory& memory) {
    if (motion.field_rate == 0) {
        return false;
    }
    const double wanted = memory.empty() ? first_step_size(motion) : memory[next_size];
    return motion.field_rate * std::min({wanted, limit, longest_step(motion)}) > 1.9;
}

/// Chooses step sizes for an error that grows as size^power.
struct StepControl {
    int power;
    double tolerance;
    double max_step;
    /// A step that moves the shape by fewer spacings than this gets a share of the tolerance, down
    /// to a hundredth, so that small deformations decay and grow at the right rate too.
    double small_move;

    /// trial(step) fills in the positions for step.size and returns the error. One that meets NaN,
    /// a folded mesh or a failed solve is tried again shorter.
    /// @throws ConvergenceError, with the last cause, if no size succeeds.
    template <std::invocable<Step&> Trial>
    Step step(const Motion& motion, double limit, StepMemory& memory, const Trial& trial) const {
        require_positive(tolerance, "the tolerance of the time step");
        require_positive(std::min(max_step, 1.0), "the largest time step");
        prepare_memory(memory, last_error, motion);
        double wanted = std::min({memory[next_size], max_step, longest_step(motion)});
        std::string cause;
        for (int attempt = 0, failures = 0; attempt < most_attempts && failures < most_failures;
             ++attempt) {
            const double parts = std::max(1.0, std::ceil(limit / wanted * (1 - 1e-9)));
            Step result{{}, parts <= most_equal_parts ? limit / parts : wanted};
            try {
                const double absolute = trial(result);
                const double error = std::max(absolute / allowed(motion, result), 1e-6);
                if (error <= 1) {
                    // A step that was cut short to land says little about the next one.
                    memory[next_size] = wanted;
                    if (result.size >= 0.5 * wanted) {
                        memory[next_size] =
                            result.size * std::min(growth(error, memory[last_error]),
                                                   attempt == 0 ? fastest_growth : 1.0);
                        memory[last_error] = std::max(error, 1e-2);
                    }
                    return result;
                }
                cause = "its error stays above the tolerance";
                wanted =
                    result.size * std::max(1 / sharpest_cut, 0.8 * std::pow(error, -1.0 / power));
            } catch (const RunError& failure) {
                cause = failure.what();
                wanted = result.size / sharpest_cut;
                ++failures;
            }
            // Ever shorter steps must not creep up on a failure without naming it.
            if (wanted < 1e-11 * std::abs(motion.time)) {
                break;
            }
        }
        throw ConvergenceError(
            text("no time step down to ", wanted, " succeeds at t = ", motion.time, ": ", cause));
    }

    double allowed(const Motion& motion, const Step& step) const {
        const double moved =
            in_spacings(motion, shape_error(motion, step.positions - motion.positions));
        return moved >= small_move ? tolerance : tolerance * std::max(moved / small_move, 0.01);
    }

private:
    static constexpr int most_attempts = 30;
    /// Of the attempts, those that may end in an exception.
    static constexpr int most_failures = 8;
    /// This near to a limit, the way is cut into equal steps, so that the last is no sliver.
    static constexpr double most_equal_parts = 4;
    /// The factors by which one attempt may change the size.
    static constexpr double fastest_growth = 3, sharpest_cut = 5;

    /// The previous error damps the swings of a step that stability limits.
    double growth(double error, double previous) const {
        return std::max(0.3, 0.9 * std::pow(error, -0.7 / power) * std::pow(previous, 0.4 / power));
    }
};

}  // namespace ferrodrop::detail
