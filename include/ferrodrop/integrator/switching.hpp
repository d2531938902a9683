/// Takes Bogacki-Shampine steps while accuracy limits their size, and stiff steps while stability
/// would: implicit ones if the Motion has a relaxation, and otherwise those of Chebyshev. In a fast
/// periodic field these steps follow the mean shape, over many periods at once.
#pragma once

#include <algorithm>
#include <limits>

#include "ferrodrop/integrator/averaging.hpp"
#include "ferrodrop/integrator/chebyshev.hpp"
#include "ferrodrop/integrator/held_turning.hpp"
#include "ferrodrop/integrator/implicit.hpp"
#include "ferrodrop/integrator/runge_kutta.hpp"

namespace ferrodrop {

struct SwitchingRungeKutta {
    /// The lower of the two.
    static constexpr int order = 2;
    static constexpr bool carries_fields = true;
    /// That of the Bogacki-Shampine steps. Stiff steps get less, for their lower order.
    double tolerance = BogackiShampine{}.tolerance;
    double max_step = std::numeric_limits<double>::infinity();

    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    FERRODROP_API Step step(const Motion& motion, double limit, StepMemory& memory) const;

private:
    FERRODROP_API Step plain_step(const Motion& motion, double limit, StepMemory& memory) const;

    // A stiffness is a step times the fastest decay rate. Three Bogacki-Shampine stages are stable
    // up to 2.5, and a stiff step costs about as much.
    static constexpr double switch_above = 1.9, return_below = 1.7;
    /// The stiffness of the turning of a drop, from which it is held back.
    static constexpr double held_above = 3;
    /// At the very limit of stability ripples would live on at the height of the tolerance.
    static constexpr double damped_stiffness = 2.1;
    /// The steps between measurements of the decay rate, which are closer above this stiffness.
    static constexpr double watched_stiffness = 1.2, watched_age = 12, unwatched_age = 40;
    /// The steps for which a choice stands, and how many more after a return.
    static constexpr double least_stay = 5, return_penalty = 15;
    /// The stiffness is averaged over about this many steps.
    static constexpr double averaged_steps = 2;
    static constexpr double chebyshev_tightening = 10, implicit_tightening = 3;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop {

FERRODROP_API Step SwitchingRungeKutta::step(const Motion& motion, double limit,
                                             StepMemory& memory) const {
    detail::prepare_memory(memory, detail::mean_stiffness, motion);
    std::optional<Step> averaged = detail::averaged_step(
        motion, std::min(limit, max_step), memory, tolerance,
        [&](const Motion& mean, double most) { return plain_step(mean, most, memory); });
    return averaged ? std::move(*averaged) : plain_step(motion, limit, memory);
}

FERRODROP_API Step SwitchingRungeKutta::plain_step(const Motion& motion, double limit,
                                                   StepMemory& memory) const {
    using enum detail::MemorySlot;
    // Landing on output times or following a fast field can keep steps short anyway.
    const double size =
        std::min({memory[next_size], limit, max_step, detail::longest_step(motion)});
    if (motion.turning && size * motion.turning_rate > held_above) {
        const auto inner = [&](const Motion& slow) { return plain_step(slow, limit, memory); };
        if (std::optional<Step> step = detail::held_step(motion, size, tolerance, inner)) {
            return std::move(*step);
        }
        memory[next_size] = size / 3;
    }
    double& speed = memory[ripple_speed_slot];
    double& stiffness = memory[mean_stiffness];
    bool stiff = memory[is_stiff] != 0;

    const bool watched = speed == 0 || stiffness > watched_stiffness;
    // A film under pressure is stiff in itself, and the nodes that enter it are jolted.
    const bool forced = motion.in_contact || detail::fields_are_stiff(motion, size, memory);
    if (!stiff && !forced && ++memory[ripple_age] > (watched ? watched_age : unwatched_age)) {
        speed = detail::ripple_speed(motion, speed);
        memory[ripple_age] = 0;
    }
    const double finest = motion.spacing.minCoeff();
    stiffness += (size * speed / finest - stiffness) / averaged_steps;
    if (++memory[steps_since_switch] > least_stay &&
        (stiff ? stiffness < return_below : stiffness > switch_above)) {
        memory[steps_since_switch] = stiff ? -return_penalty : 0;
        stiff = !stiff;
        memory[is_stiff] = stiff ? 1 : 0;
    }
    if ((stiff || forced) && motion.relaxation) {
        return TrBdf2{tolerance / implicit_tightening, max_step}.step(motion, limit, memory);
    }
    if (stiff) {
        return Chebyshev{tolerance / chebyshev_tightening, max_step}.step(motion, limit, memory);
    }
    const double damping_step = damped_stiffness * finest / (speed + 1e-300);
    return BogackiShampine{tolerance, std::min(max_step, damping_step)}.step(motion, limit, memory);
}

}  // namespace ferrodrop
#endif
