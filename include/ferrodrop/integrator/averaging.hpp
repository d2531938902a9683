/// Steps over many periods of a fast field: when they pay, and what they carry to the next step.
#pragma once

#include <optional>
#include <utility>

#include "ferrodrop/core/linkage.hpp"
#include "ferrodrop/integrator/orbit.hpp"

namespace ferrodrop::detail {

/// Empty where plain steps are more accurate or cheaper. The wobble may err by `tolerance`
/// spacings.
FERRODROP_API std::optional<Advance> averaged_step(const Dynamics& dynamics, double limit,
                                                   StepHistory& history, double tolerance,
                                                   const MeanStep& mean_step);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

/// Whether the nodes are still where the last step left them.
inline bool goes_on_from(const AveragedSteps& steps, const Dynamics& dynamics) {
    return !dynamics.team.any(steps.reached.size() != dynamics.values.size()) &&
           in_spacings(dynamics, whole_shifts(dynamics, steps.reached - dynamics.values)) <= 0.02;
}

FERRODROP_API std::optional<Advance> averaged_step(const Dynamics& dynamics, double limit,
                                                   StepHistory& history, double tolerance,
                                                   const MeanStep& mean_step) {
    // In periods: the shortest step that pays, and the wait after a try that did not.
    constexpr double shortest = 0.4, patience = 4;
    if (dynamics.timing.harmonics == 0 || !(dynamics.timing.fundamental > 0)) {
        history.averaged.reset();
        return std::nullopt;
    }
    const Averaging averaging(dynamics, tolerance);
    const double period = averaging.period();
    // The samples reach half a period to either side, and must not pass a switch.
    if (!history.averaged || history.averaged->next_switch != dynamics.timing.next_switch) {
        history.averaged = {dynamics.time + period / 2, dynamics.timing.next_switch};
    }
    AveragedSteps& steps = *history.averaged;
    const double room = dynamics.timing.next_switch - period / 2 - dynamics.time;
    const double horizon = std::min(std::max(limit, dynamics.horizon), room);
    std::optional<Orbit> orbit = std::exchange(steps.orbit, std::nullopt);
    const bool was_averaged = orbit.has_value();
    if (!goes_on_from(steps, dynamics)) {
        orbit.reset();
    }
    if (dynamics.time < steps.next_try || horizon < (orbit ? 0.25 : 1) * shortest * period) {
        return std::nullopt;
    }
    const auto averaged = [&]() -> std::optional<Advance> {
        // A little slack keeps an orbit at the limit from being opened again and again.
        const Index needed =
            orbit ? averaging.harmonics_for(0.8 * averaging.height_of(orbit->wobble), 0) : 0;
        if (needed > 0 && 2 * needed <= std::ssize(orbit->wobble)) {
            orbit->centre = dynamics.values - averaging.value(orbit->wobble, dynamics.time);
        } else if (orbit = averaging.open(); !orbit) {
            steps.next_try = dynamics.time + patience * period;
            return std::nullopt;
        }
        if (!was_averaged) {
            history.next_size = period;
        }
        Advance step = averaging.advance(*orbit, std::min(limit, room), horizon, mean_step);
        if (next_size(dynamics, history) < shortest * period) {
            steps.next_try = dynamics.time + patience * period;
        }
        steps.reached = step.values;
        steps.orbit = std::move(orbit);
        return step;
    };
    try {
        return dynamics.team.together(averaged);
    } catch (const RunError&) {
        // Plain steps find the time and the cause.
        steps.next_try = dynamics.time + patience * period;
        return std::nullopt;
    }
}

}  // namespace ferrodrop::detail
#endif
