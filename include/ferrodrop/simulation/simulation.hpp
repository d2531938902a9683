/// The time loop: a Mesh moved by a Model with an Integrator, and kept good by a policy.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "ferrodrop/integrator/step_control.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/closing.hpp"
#include "ferrodrop/physics/rigid_motion.hpp"
#include "ferrodrop/simulation/parts.hpp"
#include "ferrodrop/simulation/scheme.hpp"
#include "ferrodrop/simulation/state.hpp"

namespace ferrodrop {

/// The parts are composed at compile time and then held behind one call per evaluation,
/// so that a simulation's type names only its Mesh.
template <Mesh M>
class Simulation {
public:
    /// Where to start: a mesh at time 0, a State to go on from with any parts, or a Resume.
    struct Start {
        Start(M start_mesh) : state{.mesh = std::move(start_mesh)} {}
        Start(State<M> saved) : state(std::move(saved)) {}
        Start(Resume<M> same) : state(std::move(same.state)), solved(true) {}
        State<M> state;
        bool solved = false;
    };

    /// The long form: a model, an Integrator and a MaintenancePolicy. A start mesh is maintained
    /// first. The concepts are asserted, since a failed constraint would blame the short form.
    template <std::copy_constructible Physics, std::copy_constructible Stepper,
              std::copy_constructible Policy = Maintenance<>>
        requires(!std::same_as<Physics, Fluid>)
    Simulation(Start start, const Physics& model, const Stepper& integrator,
               const Policy& policy = Policy{})
        : state_(std::move(start.state)) {
        static_assert(ModelFor<Physics, M>,
                      "the second argument must be a Fluid, or a Model whose loads each have "
                      "`Scalars operator()(const M& mesh, double time) const` or `add_to`");
        static_assert(Integrator<Stepper>,
                      "the third argument must have `static constexpr int order` and "
                      "`Step step(const Motion&, double limit, StepMemory&) const`");
        static_assert(MaintenancePolicy<Policy, M>,
                      "each policy must have `M operator()(const M& mesh, Upkeep&) const` or "
                      "`Vectors steer(const M& mesh, const Vectors& velocity) const`");
        if constexpr (ModelFor<Physics, M> && Integrator<Stepper> && MaintenancePolicy<Policy, M>) {
            parts_ = std::make_shared<detail::PartsOf<M, Physics, Stepper, Policy>>(
                model, integrator, policy);
            begin(start.solved);
        }
    }

    /// The short form: a Scheme chooses the model, the integrator and the maintenance.
    template <Scheme<M> S = typename DefaultScheme<M>::Type>
    Simulation(const Start& start, const Fluid& fluid, const AnyField& field = ConstantField{},
               const S& scheme = {});

    const State<M>& now() const { return state_; }

    /// Calls `report(time)` once, with the time from which tips depend on the cut-off.
    void on_tip(std::function<void(double)> report) {
        report_tip_ = std::move(report);
        if (state_.tip_time) {
            report_tip_(*state_.tip_time);
        }
    }

    /// One step, which passes neither `end` nor a switch of the field, and at most halves any gap.
    /// @throws RunError if the run cannot go on. The state is then as it was.
    void step(double end = std::numeric_limits<double>::infinity()) {
        if (!(end > state_.time)) {
            throw InputError(detail::text("cannot step from t = ", state_.time, " to t = ", end));
        }
        const bool reported = state_.tip_time.has_value();
        state_ = advanced(end);
        if (state_.tip_time && !reported && report_tip_) {
            report_tip_(*state_.tip_time);
        }
    }

    void run_until(double end) {
        run_until(end, [](const State<M>& /*now*/) {});
    }

    /// Shows the observer the start of a new run, and the state after each step.
    template <std::invocable<const State<M>&> Observer>
    void run_until(double end, Observer&& observer) {
        check_end(end);
        if (state_.steps == 0) {
            observer(now());
        }
        while (state_.time < end) {
            step(end);
            observer(now());
        }
    }

    /// Shows the observer the start of a new run, each multiple of the interval, and the end.
    template <std::invocable<const State<M>&> Observer>
    void run_until(double end, Every every, Observer&& observer) {
        check_end(end);
        if (state_.steps == 0) {
            observer(now());
        }
        while (state_.time < end) {
            run_until(every.next(state_.time, end));
            observer(now());
        }
    }

private:
    template <Scheme<M> S>
    static Start prepared(Start start, const S& scheme) {
        if constexpr (requires(S& own) { own.prepare(start.state.mesh); }) {
            start.state.mesh = scheme.prepare(start.state.mesh);
        }
        return start;
    }

    void begin(bool solved) {
        const bool is_new = state_.origins.empty() || (!solved && state_.evaluations == 0);
        if (state_.origins.empty()) {
            state_.origins = origins_of(state_.mesh);
        }
        if (is_new) {
            Upkeep upkeep{state_.time, 0, state_.origins};
            state_.mesh = parts_->maintain(state_.mesh, upkeep);
            state_.origins = std::move(upkeep.origins);
            note_tip(state_, upkeep.at_cutoff);
        }
        if (!solved) {
            state_.step_memory.clear();
            evaluate(state_, state_.time);
            note_tip(state_, state_.solution.at_cutoff);
        } else if (state_.node_velocity.rows() != state_.mesh.size()) {
            throw InputError(
                "the resumed state has no velocity for its mesh; start from it without Resume");
        }
    }

    void check_end(double end) const {
        detail::require_finite(end, "the end time");
        if (end < state_.time) {
            throw InputError(detail::text("the end time ", end, " lies before t = ", state_.time));
        }
    }

    void evaluate(State<M>& state, double time) const {
        ++state.evaluations;
        state.solution = parts_->solve(state.mesh, time, state.warm_starts);
        const auto check_size = [&](const Vectors& velocity, const char* source) {
            if (velocity.rows() != state.mesh.size()) {
                throw InputError(detail::text(source, " gave ", velocity.rows(), " velocities for ",
                                              state.mesh.size(), " nodes"));
            }
        };
        check_size(state.solution.velocity, "the model");
        state.node_velocity = parts_->steer(state.mesh, state.solution.velocity);
        check_size(state.node_velocity, "a policy");
        if (!detail::all_finite(state.node_velocity)) {
            throw ConvergenceError(detail::text("the velocity is NaN or infinite at t = ", time));
        }
    }

    static void note_tip(State<M>& state, bool at_cutoff) {
        if (at_cutoff && !state.tip_time) {
            state.tip_time = state.time;
        }
    }

    /// Within a run, a mesh that has degenerated is no fault of the input.
    template <std::invocable Build>
    M rebuilt(const Build& build) const {
        try {
            return build();
        } catch (const MeshError& error) {
            throw RunError(
                detail::text("the mesh broke after t = ", state_.time, ": ", error.what()));
        }
    }

    /// `spent` counts the evaluations of the earlier `tries`.
    State<M> advanced(double end, Index spent = 0, int tries = 0) const;

    std::shared_ptr<const detail::Parts<M>> parts_;
    std::function<void(double)> report_tip_;
    State<M> state_;
};

// Outside the class these are not inline, so a program that links the compiled library skips them.
template <Mesh M>
template <Scheme<M> S>
Simulation<M>::Simulation(const Start& start, const Fluid& fluid, const AnyField& field,
                          const S& scheme)
    : Simulation(prepared(start, scheme), scheme.model(fluid, field), scheme.integrator(),
                 scheme.maintenance()) {}

template <Mesh M>
State<M> Simulation<M>::advanced(double end, Index spent, int tries) const {
    const Timing timing = parts_->timing(state_.time);
    if (!(timing.next_switch > state_.time)) {
        throw InputError("a field's next_switch(t) must lie after t");
    }
    end = std::min(end, timing.next_switch);
    end = std::min(
        end, state_.time + detail::gap_step(state_.mesh, state_.node_velocity, end - state_.time));
    // A step that ends on a switch still belongs to the field before it.
    const double latest = std::nextafter(timing.next_switch, state_.time);

    State<M> next = state_;
    next.evaluations += spent;
    std::exception_ptr contact;
    Vectors solved_at;
    double solved_time = 0;
    Motion motion = detail::motion_of(state_, timing);
    motion.velocity_at = [&](const Vectors& positions, double time) {
        solved_at.resize(0, 3);
        next.mesh = rebuilt([&] { return state_.mesh.moved(positions); });
        try {
            evaluate(next, std::min(time, latest));
        } catch (const ContactError&) {
            // Shorter and shorter steps would only creep up to a contact this near.
            if (detail::in_spacings(motion, detail::distances(motion.positions, positions)) < 0.1) {
                contact = std::current_exception();
            }
            throw;
        }
        solved_at = positions;
        solved_time = time;
        return next.node_velocity;
    };
    if (state_.mesh.drops().count == 1) {
        motion.turning = [&]() -> Vectors {
            const Vectors& velocity = next.solution.velocity;
            const Vectors turning = detail::RigidProjector<M>(next.mesh).turning(velocity);
            return next.node_velocity - parts_->steer(next.mesh, velocity - turning);
        };
    }
    const double limit = end - state_.time;
    const Step taken = parts_->integrate(motion, limit, next.step_memory);
    if (contact) {
        std::rethrow_exception(contact);
    }
    next.time = taken.size == limit ? end : std::min(end, state_.time + taken.size);
    if (!(next.time > state_.time && taken.size <= limit && std::isfinite(next.time))) {
        throw RunError(detail::text("the integrator took a step of ", taken.size,
                                    " at t = ", state_.time, ", where the limit was ", limit));
    }
    const auto again = [&](double share) {
        constexpr int most_tries = 40;
        if (tries == most_tries || !(state_.time + share * taken.size > state_.time)) {
            throw RunError(detail::text("every step from t = ", state_.time, ", down to ",
                                        taken.size, ", is rejected by a policy or closes a gap"));
        }
        return advanced(state_.time + share * taken.size, next.evaluations - state_.evaluations,
                        tries + 1);
    };
    if (const double share = detail::safe_share(state_.mesh, taken.positions); share < 1) {
        return again(share);
    }
    const bool solved =
        solved_at.rows() == taken.positions.rows() &&
        std::equal(solved_at.data(), solved_at.data() + solved_at.size(), taken.positions.data()) &&
        std::abs(solved_time - next.time) < 1e-9 * taken.size;
    const M moved =
        solved ? next.mesh : rebuilt([&] { return state_.mesh.moved(taken.positions); });
    Upkeep upkeep{next.time, ++next.steps, next.origins};
    next.mesh = rebuilt([&] { return parts_->maintain(moved, upkeep); });
    if (upkeep.rejects()) {
        return again(upkeep.step_share);
    }
    next.origins = std::move(upkeep.origins);
    // The last stage serves the next step if maintenance has at most nudged the volume.
    if (!solved || next.time == timing.next_switch || upkeep.reconnected ||
        !detail::barely_differ(moved, next.mesh)) {
        evaluate(next, next.time);
    }
    note_tip(next, upkeep.at_cutoff || next.solution.at_cutoff);
    return next;
}

template <Mesh M, std::copy_constructible... Parts>
Simulation(M, Parts...) -> Simulation<M>;
template <Mesh M, std::copy_constructible... Parts>
Simulation(State<M>, Parts...) -> Simulation<M>;
template <Mesh M, std::copy_constructible... Parts>
Simulation(Resume<M>, Parts...) -> Simulation<M>;

}  // namespace ferrodrop
