/// Ends a run whose steps have collapsed, which would otherwise go on for hours.
#pragma once

#include "ferrodrop/simulation/loop/state.hpp"

namespace ferrodrop::detail {

inline const char* likely_cause(const Solution& solution) {
    if (solution.in_contact) {
        return "a film that is too stiff; use a wider film or a weaker repulsion";
    }
    if (!solution.carried.empty()) {
        return "a carried field that changes too fast";
    }
    return solution.at_cutoff
               ? "a tip that does not settle at its cut-off; use a larger smallest edge"
               : "a load or a field that jumps or is noisy; smooth it, or use a larger tolerance";
}

/// @throws RunError if steps have long been idle, and the end is still far.
template <Mesh M>
void require_progress(const State<M>& now, double end) {
    constexpr Index most_idle = 200, most_to_go = 1000;
    if (now.idle_steps < most_idle || now.step_memory.empty() ||
        end - now.time < most_to_go * now.step_memory[0]) {
        return;
    }
    const Scalars speeds = dots(now.node_velocity, now.mesh.normals());
    Index worst = 0;
    tabulate(speeds.size(), [&](Index i) {
        return std::abs(speeds[i]) / now.mesh.spacing()[i];
    }).maxCoeff(&worst);
    throw RunError(text("at t = ", now.time, " the time steps have collapsed to about ",
                        now.step_memory[0], ", and barely move the shape. It is least steady near ",
                        coordinates(at(now.mesh.positions(), worst)), ", and the likely cause is ",
                        likely_cause(now.solution)));
}

}  // namespace ferrodrop::detail
