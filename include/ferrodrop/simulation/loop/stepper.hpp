/// From one State to the next: the integrator's step, its guards, and the maintenance after it.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <exception>
#include <optional>
#include <utility>

#include "ferrodrop/integrator/step_control.hpp"
#include "ferrodrop/mesh/gaps/closing.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"
#include "ferrodrop/operators/algebra/rigid_projector.hpp"
#include "ferrodrop/simulation/loop/collapse.hpp"
#include "ferrodrop/simulation/loop/evaluate.hpp"
#include "ferrodrop/simulation/loop/maintained.hpp"
#include "ferrodrop/simulation/loop/solved_fields.hpp"
#include "ferrodrop/simulation/loop/state.hpp"

namespace ferrodrop::detail {

/// A step: the state after it, and how the unknowns went there.
template <Mesh M>
struct Stride {
    State<M> end;
    Path path{};
    double tolerance = 0;
    /// The solution at the end of the path, if it is known and is not that of the state.
    std::optional<Solution> arrival{};
};

template <Mesh M>
class Stepper {
public:
    /// Both must outlive it. Where drops are shared, all of it is work for `Team::together`.
    Stepper(const Parts<M>& parts, const State<M>& now)
        : parts_(parts), now_(now), team_(Context(now.mesh).team()), unknowns_(parts, now) {}

    /// The state, maintained if it is a new one, and solved unless it is already.
    State<M> begun(bool solved) const {
        State<M> state = now_;
        if (Context(state.mesh).is_shared()) {
            parts_.require_knows_ranks();
        }
        require_inside<InputError>(parts_.walls(), state.mesh);
        const bool is_new = state.origins.empty() || (!solved && state.evaluations == 0);
        state.mesh = in_lattice(state.mesh, parts_.lattice(state.time));
        if constexpr (MayRepeat<M>) {
            if (!solved && state.mesh.lattice()) {
                require_gaps(state.mesh);
            }
        }
        if (state.origins.empty()) {
            state.origins = origins_of(state.mesh);
        }
        Upkeep upkeep{state.time, 0, state.origins};
        const Scalars values = unknowns_.values();
        Maintained<M> first{state.mesh};
        if (is_new) {
            upkeep.fields = unknowns_.scaled_fields(values);
            first = maintained(parts_, unknowns_, state.mesh, values, upkeep);
            take_over(state, first.mesh, upkeep);
        } else if (!solved) {
            first.fields = unknowns_.handed_on(values, state.mesh, state.mesh, upkeep);
        }
        if (!solved) {
            state.step_memory.clear();
            state.under_way = nullptr;
            evaluate(parts_, state, state.time, first.fields);
            if (is_new) {
                follow_solution(state);
            }
            note_tip(state, state.solution.at_cutoff);
        } else if (state.node_velocity.rows() != state.mesh.size() ||
                   (unknowns_.carrier() && !unknowns_.carrier()->is_solved())) {
            throw InputError(
                "the resumed state has no velocity for its mesh, or lacks a carried field; start "
                "from it without Resume");
        }
        return state;
    }

    /// Tries ever shorter steps, until one stands. If the end is only one of `outputs`, a step with
    /// a path is as long as it would be without it.
    Stride<M> advanced(double end, std::optional<Every> outputs = {}) const {
        constexpr int most_tries = 40;
        const Timing timing = parts_.timing(now_.time);
        if (!(timing.next_switch > now_.time)) {
            throw InputError("a field's next_switch(t) must lie after t");
        }
        require_progress(now_, end);
        double horizon = std::min(outputs ? HUGE_VAL : end, timing.next_switch);
        // Gaps that close later than this are of no concern, and dear to find.
        const double foreseen = std::max(
            end - now_.time, now_.step_memory.empty() ? HUGE_VAL : 2 * now_.step_memory[0]);
        double longest =
            team_.least(gap_step(now_.mesh, now_.node_velocity,
                                 std::min(foreseen, horizon - now_.time), parts_.walls()));
        if (outputs && timing.untold) {
            // Its stages then miss no pulse that is as long as the interval.
            longest = std::min(longest, 2 * outputs->interval);
        }
        Index evaluations = now_.evaluations;
        for (int tries = 0;; ++tries) {
            Trial trial{now_, tries};
            trial.next.evaluations = evaluations;
            trial.next.under_way = nullptr;
            Advance taken = integrate(trial, timing, std::min({end, horizon, now_.time + longest}),
                                      horizon, longest);
            const double share = completed(trial, taken, timing);
            if (share >= 1) {
                trial.next.idle_steps =
                    std::max<Index>(0, now_.idle_steps + (taken.is_idle ? 1 : -1));
                return {std::move(trial.next), std::move(taken.path), taken.tolerance,
                        std::move(trial.arrival)};
            }
            evaluations = trial.next.evaluations;
            horizon = now_.time + share * taken.size;
            if (tries == most_tries || !(horizon > now_.time)) {
                throw RunError(text("every step from t = ", now_.time, ", down to ", taken.size,
                                    ", is rejected by a policy or closes a gap"));
            }
        }
    }

private:
    /// A step under way.
    struct Trial {
        /// It holds the stage that was solved last.
        State<M> next;
        /// How often it has been taken before.
        int tries = 0;
        Scalars solved_at{};
        double solved_time = 0;
        std::exception_ptr end_of_model{};
        std::optional<Solution> arrival{};

        bool has_solved(const Advance& step) const {
            return solved_at.size() == step.values.size() &&
                   std::equal(solved_at.data(), solved_at.data() + solved_at.size(),
                              step.values.data()) &&
                   std::abs(solved_time - next.time) < 1e-9 * step.size;
        }
    };

    /// Makes the trial the state after the step, and returns 1. If the step closes too much of a
    /// gap, folds the mesh or is rejected by a policy, it returns the share of it to try instead.
    double completed(Trial& trial, const Advance& taken, const Timing& timing) const {
        State<M>& next = trial.next;
        const Scalars values = unknowns_.refreshed(taken.values);
        const Vectors positions = unknowns_.positions().of(values);
        const std::shared_ptr<const Lattice> lattice = parts_.lattice(next.time);
        if (const double share =
                team_.least(safe_share(now_.mesh, positions, parts_.walls(), lattice.get()));
            share < 1) {
            return share;
        }
        const bool solved = !team_.any(!trial.has_solved(taken));
        ++next.steps;
        Upkeep upkeep = upkeep_after(trial, values);
        M moved = next.mesh;
        Maintained<M> kept{moved};
        try {
            team_.together([&] {
                moved = in_lattice(solved ? moved : now_.mesh.moved(positions), lattice);
                kept = maintained(parts_, unknowns_, moved, values, upkeep);
            });
        } catch (const MeshError& error) {
            // The error that a step may make can fold the finest part of a mesh.
            return trial.tries < 2 ? 0.25 : throw broken(error);
        }
        if (upkeep.rejects()) {
            return upkeep.step_share;
        }
        take_over(next, kept.mesh, upkeep);
        // The last stage serves the next step if maintenance has at most nudged the volume.
        if (!solved || next.time == timing.next_switch || upkeep.reconnected ||
            team_.any(!barely_differ(moved, next.mesh) ||
                      (unknowns_.carrier() &&
                       !unknowns_.carrier()->slip_in(kept.fields, next.solution)))) {
            trial.arrival = solved ? std::optional(next.solution) : std::nullopt;
            evaluate(parts_, next, next.time, kept.fields);
        }
        note_tip(next, next.solution.at_cutoff);
        return 1;
    }

    /// What the policies are told of a step.
    Upkeep upkeep_after(const Trial& trial, const Scalars& values) const {
        const State<M>& next = trial.next;
        Upkeep upkeep{next.time, next.steps, next.origins};
        upkeep.fields = unknowns_.scaled_fields(values);
        upkeep.solved = solved_fields(next.mesh, next.solution);
        upkeep.step = next.time - now_.time;
        upkeep.tries = trial.tries;
        upkeep.holds_films = next.solution.in_contact;
        upkeep.before = &now_.mesh;
        if (trial.tries < 2) {
            upkeep.gap_before = [this] { return clearance_of(now_.mesh).gap.minCoeff(); };
        }
        return upkeep;
    }

    /// Refines a start until it resolves its own solution.
    void follow_solution(State<M>& state) const {
        constexpr int most_rounds = 4;
        // The fields of drops that have split or merged could not be handed on again.
        for (int round = 0; round < most_rounds && state.events.size() == now_.events.size();
             ++round) {
            Upkeep upkeep{state.time, 0, state.origins};
            upkeep.solved = solved_fields(state.mesh, state.solution);
            upkeep.only_refines = true;
            if (!team_.any(!upkeep.solved.empty())) {
                return;
            }
            const Unknowns<M> own(parts_, state);
            const Maintained<M> finer = maintained(parts_, own, state.mesh, own.values(), upkeep);
            if (!upkeep.reconnected ||
                team_.total(static_cast<double>(counted_nodes(finer.mesh) -
                                                counted_nodes(state.mesh))) <= 0) {
                return;
            }
            take_over(state, finer.mesh, upkeep);
            // Fields that are at their start are taken afresh on the finer mesh.
            FieldValues fields = finer.fields;
            std::erase_if(fields, [&](const auto& field) {
                return !now_.solution.carried.contains(field.first);
            });
            evaluate(parts_, state, state.time, fields);
        }
    }

    /// Sets the time of the trial, which is at most `end`, or with a path at most `horizon`.
    Advance integrate(Trial& trial, const Timing& timing, double end, double horizon,
                      double longest) const {
        State<M>& next = trial.next;
        // A step that ends on a switch still belongs to the field before it.
        const double latest = std::nextafter(timing.next_switch, now_.time);
        std::function<Scalars()> turning;
        if (!has_neighbours(now_.mesh) && team_.size == 1) {
            turning = [&]() -> Scalars {
                const Vectors& velocity = next.solution.velocity;
                const Vectors rigid = RigidProjector(next.mesh).turning(velocity);
                return flattened(next.node_velocity - parts_.steer(next.mesh, velocity - rigid));
            };
        }
        Dynamics dynamics = unknowns_.dynamics(timing, turning);
        dynamics.rates_at = [&](const Scalars& values, double time) {
            trial.solved_at.resize(0);
            const Scalars all = unknowns_.refreshed(values);
            try {
                next.mesh = now_.mesh.moved(unknowns_.positions().of(all));
            } catch (const MeshError& error) {
                throw broken(error);
            }
            require_like(now_.mesh, next.mesh);
            try {
                evaluate(parts_, next, std::min(time, latest), unknowns_.fields(all));
            } catch (const ConvergenceError&) {
                throw;
            } catch (const RunError& error) {
                // Shorter and shorter steps would only creep up to an end of the model this near.
                const double near =
                    dynamic_cast<const ContactError*>(&error) != nullptr ? 0.1 : 1e-6;
                const double sources_moved =
                    timing.irregular ? timing.frequency * (time - now_.time) : 0;
                if (sources_moved < 0.1 &&
                    in_spacings(dynamics, whole_shifts(dynamics, values - dynamics.values)) <
                        near) {
                    trial.end_of_model = std::current_exception();
                }
                throw;
            } catch (const std::exception&) {
                // A table of the user's may end with the last output.
                if (end < horizon && time > end) {
                    throw InputError("the model fails beyond the output");
                }
                throw;
            }
            trial.solved_at = values;
            trial.solved_time = time;
            return unknowns_.rates(next);
        };
        dynamics.horizon = horizon - now_.time;
        dynamics.longest = longest;
        Advance taken = parts_.integrate(dynamics, end - now_.time, next.step_memory);
        if (trial.end_of_model) {
            std::rethrow_exception(trial.end_of_model);
        }
        end = taken.path && taken.size != end - now_.time ? horizon : end;
        const double limit = end - now_.time;
        next.time = taken.size == limit ? end : std::min(end, now_.time + taken.size);
        if (!(next.time > now_.time && taken.size <= limit && std::isfinite(next.time))) {
            throw RunError(text("the integrator took a step of ", taken.size, " at t = ", now_.time,
                                ", where the limit was ", limit));
        }
        return taken;
    }

    /// What the policies have made and reported.
    static void take_over(State<M>& state, const M& mesh, const Upkeep& upkeep) {
        state.mesh = mesh;
        state.origins = upkeep.origins;
        state.events.insert(state.events.end(), upkeep.events.begin(), upkeep.events.end());
        note_tip(state, upkeep.at_cutoff);
        if (upkeep.restarts > 0) {
            state.step_memory.clear();
        }
    }

    static void note_tip(State<M>& state, bool at_cutoff) {
        if (at_cutoff && !state.tip_time) {
            state.tip_time = state.time;
        }
    }

    /// Within a run, a mesh that has degenerated is no fault of the input.
    RunError broken(const MeshError& error) const {
        return RunError(text("the mesh broke after t = ", now_.time, ": ", error.what()));
    }

    const Parts<M>& parts_;
    const State<M>& now_;
    const Team& team_;
    Unknowns<M> unknowns_;
};

}  // namespace ferrodrop::detail
