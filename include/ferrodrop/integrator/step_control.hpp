/// What error-controlled integrators share: landing on a limit, and trying again after a failure.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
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

/// Within the stability limit at any viscosity, and a small fraction of a spacing.
inline double first_step_size(const Motion& motion) {
    return motion.spacing.minCoeff() /
           std::max(1.0, 4 * shape_error(motion, motion.velocity).maxCoeff());
}

/// A step that spans a period could see the same field at each stage.
inline double longest_step(const Motion& motion) {
    return 0.1 * 2 * pi / std::max(motion.frequency, 1e-12);
}

/// Chooses step sizes for an error that grows as size^power. Its memory is the next size and the
/// last error.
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
        if (memory.size() < 2) {
            memory = {first_step_size(motion), 1};
        }
        double wanted = std::min({memory[0], max_step, longest_step(motion)});
        std::string cause;
        for (int attempt = 0, failures = 0; attempt < 30 && failures < 8; ++attempt) {
            const double parts = std::max(1.0, std::ceil(limit / wanted * (1 - 1e-9)));
            Step result{{}, parts <= 4 ? limit / parts : wanted};
            try {
                const double absolute = trial(result);
                const double error = std::max(absolute / allowed(motion, result), 1e-6);
                if (error <= 1) {
                    // A step that was cut short to land says little about the next one.
                    memory[0] = wanted;
                    if (result.size >= 0.5 * wanted) {
                        memory[0] = result.size *
                                    std::min(growth(error, memory[1]), attempt == 0 ? 3.0 : 1.0);
                        memory[1] = std::max(error, 1e-2);
                    }
                    return result;
                }
                cause = "its error stays above the tolerance";
                wanted = result.size * std::max(0.2, 0.8 * std::pow(error, -1.0 / power));
            } catch (const RunError& failure) {
                cause = failure.what();
                wanted = result.size / 5;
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

private:
    double allowed(const Motion& motion, const Step& step) const {
        const double moved =
            in_spacings(motion, shape_error(motion, step.positions - motion.positions));
        return moved >= small_move ? tolerance : tolerance * std::max(moved / small_move, 0.01);
    }

    /// The previous error damps the swings of a step that stability limits.
    double growth(double error, double previous) const {
        return std::max(0.3, 0.9 * std::pow(error, -0.7 / power) * std::pow(previous, 0.4 / power));
    }
};

}  // namespace ferrodrop::detail
