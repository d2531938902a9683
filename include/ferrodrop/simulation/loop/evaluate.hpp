/// Solves a State for its velocity.
#pragma once

#include <algorithm>

#include "ferrodrop/simulation/loop/parts.hpp"

namespace ferrodrop::detail {

/// Makes the sums and the flags of one member's solution those of all drops.
inline void add_up(const Team& team, Solution& solution) {
    Packet sums{solution.energy, solution.at_cutoff ? 1.0 : 0.0, solution.in_contact ? 1.0 : 0.0};
    sums.insert(sums.end(), solution.moment.begin(), solution.moment.end());
    sums.insert(sums.end(), solution.pair_stress.data(), solution.pair_stress.data() + 9);
    sums = team.totals(sums);
    solution.energy = sums[0];
    solution.at_cutoff = sums[1] > 0;
    solution.in_contact = sums[2] > 0;
    solution.moment = Vec3(&sums[3]);
    solution.pair_stress = Mat3(&sums[6]);
    solution.saturation_error = team.largest(solution.saturation_error);
}

/// A trial that has run away is not solved. Its nodes would all be near each other, in units of
/// their spacings, which can take all memory.
/// @throws ConvergenceError
template <Mesh M>
void require_like(const M& start, const M& trial) {
    constexpr double most_stretch = 4;
    for (Index i = 0; i < start.size(); ++i) {
        if (trial.spacing()[i] > most_stretch * start.spacing()[i]) {
            throw ConvergenceError("a trial of the step tears the mesh apart");
        }
    }
}

/// Solves the state's mesh at this time, and counts that.
template <Mesh M>
void evaluate(const Parts<M>& parts, State<M>& state, double time, const FieldValues& values) {
    const auto check_size = [&](const Vectors& velocity, const char* source) {
        if (velocity.rows() != state.mesh.size()) {
            throw InputError(text(source, " gave ", velocity.rows(), " velocities for ",
                                  state.mesh.size(), " nodes"));
        }
    };
    ++state.evaluations;
    state.mesh = in_lattice(state.mesh, parts.lattice(time));
    const Context context(state.mesh);
    context.team().together([&] {
        state.solution = parts.solve(state.mesh, time, state.warm_starts, values);
        check_size(state.solution.velocity, "the model");
        state.node_velocity = parts.steer(state.mesh, state.solution.velocity);
        check_size(state.node_velocity, "a policy");
        if (!all_finite(state.node_velocity)) {
            throw ConvergenceError(text("the velocity is NaN or infinite at t = ", time));
        }
        if (context.is_shared()) {
            add_up(context.team(), state.solution);
        }
    });
}

}  // namespace ferrodrop::detail
