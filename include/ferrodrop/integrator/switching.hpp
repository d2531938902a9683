/// Takes Bogacki-Shampine steps while accuracy limits their size, and stiff steps while stability
/// would: implicit ones if the Dynamics has a relaxation, and otherwise those of Chebyshev. In a
/// fast periodic field these steps follow the mean shape, over many periods at once.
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
    static constexpr bool knows_ranks = true;
    /// That of the Bogacki-Shampine steps. Stiff steps get less, for their lower order.
    double tolerance = BogackiShampine{}.tolerance;
    double max_step = std::numeric_limits<double>::infinity();

    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    FERRODROP_API Advance advance(const Dynamics& dynamics, double limit,
                                  StepHistory& history) const;

    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        return detail::step_by_advance(*this, motion, limit, memory);
    }

private:
    FERRODROP_API Advance plain_step(const Dynamics& dynamics, double limit,
                                     StepHistory& history) const;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop {
namespace detail {

// The stiffness is a step times the fastest decay rate. Three Bogacki-Shampine stages are stable up
// to 2.5, and a stiff step costs about as much as they do.

/// A measurement costs a few solves, so it is made often only where the stiffness nears that limit.
inline void keep_measuring(StepHistory& history, const Dynamics& dynamics) {
    constexpr double near_limit = 1.2;
    constexpr int often = 12, seldom = 40;
    const bool watched = !history.ripples.speed || history.choice.mean_stiffness > near_limit;
    if (++history.ripples.age > (watched ? often : seldom)) {
        measure(history.ripples, dynamics);
    }
}

/// Switches with a hysteresis, since each switch disturbs the control of the step size. A choice
/// stands for a few steps, and one that has undone a switch for longer.
inline void choose(MethodChoice& choice, double stiffness) {
    // The stiff methods are of a lower order, and pay only for a step well beyond the stable one.
    constexpr double switch_above = 3, return_below = 1.7;
    constexpr int least_stay = 5, stay_after_return = 20;
    choice.mean_stiffness += (stiffness - choice.mean_stiffness) / 2;
    const bool wants_stiff = choice.is_stiff ? choice.mean_stiffness >= return_below
                                             : choice.mean_stiffness > switch_above;
    if (++choice.steps_since_switch > least_stay && wants_stiff != choice.is_stiff) {
        choice.is_stiff = wants_stiff;
        choice.steps_since_switch = wants_stiff ? 0 : least_stay - stay_after_return;
    }
}

}  // namespace detail

FERRODROP_API Advance SwitchingRungeKutta::advance(const Dynamics& dynamics, double limit,
                                                   StepHistory& history) const {
    std::optional<Advance> averaged = detail::averaged_step(
        dynamics, std::min(limit, max_step), history, tolerance,
        [&](const Dynamics& mean, double most) { return plain_step(mean, most, history); });
    return averaged ? std::move(*averaged) : plain_step(dynamics, limit, history);
}

FERRODROP_API Advance SwitchingRungeKutta::plain_step(const Dynamics& dynamics, double limit,
                                                      StepHistory& history) const {
    // A limit or a fast field can keep steps short anyway.
    const double size =
        std::min({detail::next_size(dynamics, history), std::max(limit, dynamics.horizon), max_step,
                  detail::longest_step(dynamics)});
    if (detail::turning_is_stiff(dynamics, size)) {
        const auto inner = [&](const Dynamics& slow) { return plain_step(slow, limit, history); };
        if (std::optional<Advance> step = detail::held_step(dynamics, size, tolerance, inner)) {
            return std::move(*step);
        }
        history.next_size = size / 3;
    }
    // A film under pressure and a tip at its cut-off are stiff in themselves, and the nodes that
    // enter them are jolted.
    const bool forced = dynamics.in_contact || dynamics.at_cutoff ||
                        detail::fields_are_stiff(dynamics, size, history);
    if (!history.choice.is_stiff && !forced) {
        detail::keep_measuring(history, dynamics);
    }
    const double finest = dynamics.finest();
    detail::choose(history.choice, size * history.ripples.speed.value_or(0) / finest);
    // The stiff methods are of a lower order, so they get a smaller tolerance. A tip or a film errs
    // more by itself.
    if ((history.choice.is_stiff || forced) && dynamics.relaxation) {
        return TrBdf2{tolerance / (forced ? 3 : 4), max_step}.advance(dynamics, limit, history);
    }
    if (history.choice.is_stiff) {
        return Chebyshev{tolerance / 10, max_step}.advance(dynamics, limit, history);
    }
    // At the very limit of stability ripples would live on at the height of the tolerance.
    constexpr double damped_stiffness = 2.1;
    // Until they are measured, the shortest have a wave number of about two over the spacing.
    const double fastest =
        history.ripples.speed.value_or(dynamics.relaxation ? 2 * dynamics.ripple_speed : 0);
    const double damping_step = damped_stiffness * finest / (fastest + 1e-300);
    // Its estimate of the error is blind to a mode whose time of decay is one step. So no step is
    // that long for the drop as a whole, which decays at about twice the ripple speed over its
    // radius.
    const double seeing_step =
        dynamics.relaxation
            ? 0.35 / (dynamics.ripple_speed * dynamics.mean_of(dynamics.curvature) + 1e-300)
            : HUGE_VAL;
    return BogackiShampine{tolerance, std::min({max_step, damping_step, seeing_step})}.advance(
        dynamics, limit, history);
}

}  // namespace ferrodrop
#endif
