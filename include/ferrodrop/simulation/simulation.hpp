/// The time loop: a Mesh moved by a Model with an Integrator, and kept good by a policy.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include "ferrodrop/simulation/loop/passage.hpp"
#include "ferrodrop/simulation/schemes/scheme.hpp"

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
                      "`Advance advance(const Dynamics&, double limit, StepHistory&) const`, or "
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

    /// Calls `report(event)` for each split and merge, at once for those that have already
    /// happened.
    void on_event(std::function<void(const Event&)> report) {
        report_event_ = std::move(report);
        report_events(0);
    }

    /// One step, which passes neither `end` nor a switch of the field, and at most halves any gap.
    /// @throws RunError if the run cannot go on. The state is then as it was.
    void step(double end = std::numeric_limits<double>::infinity()) {
        require_later(end);
        take(advanced(end), nullptr);
    }

    /// Goes on to the end of a step, or to the output at `time` if that comes first. Steps need
    /// not end on outputs, so they are the same for any `every`.
    /// @throws RunError as `step` does.
    void step_towards(double time, Every every);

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
            for (const double output = every.next(state_.time, end); state_.time < output;) {
                // An observer may steer a part that does not say how it changes.
                if (parts_->timing(state_.time).untold) {
                    step(output);
                } else {
                    step_towards(output, every);
                }
            }
            observer(now());
        }
    }

private:
    template <Scheme<M> S>
    static Start prepared(Start start, const S& scheme) {
        constexpr bool prepares = requires(S& own) { own.prepare(start.state.mesh); };
        FERRODROP_CHECK_DECLARED(S, prepare, prepares, "M prepare(const M& mesh) const");
        if constexpr (prepares) {
            start.state.mesh = scheme.prepare(start.state.mesh);
        }
        return start;
    }

    Team team() const { return Context(state_.mesh).team(); }
    void begin(bool solved);

    void report_events(std::size_t first) const {
        for (std::size_t k = first; report_event_ && k < state_.events.size(); ++k) {
            report_event_(state_.events[k]);
        }
    }

    void check_end(double end) const {
        detail::require_finite(end, "the end time");
        if (end < state_.time) {
            throw InputError(detail::text("the end time ", end, " lies before t = ", state_.time));
        }
    }

    void require_later(double end) const {
        if (!(end > state_.time)) {
            throw InputError(detail::text("cannot step from t = ", state_.time, " to t = ", end));
        }
    }

    using Passing = std::shared_ptr<const detail::Passage<M>>;

    /// `passage` is the step in which the state lies, if it does.
    void take(State<M> next, Passing passage) {
        const bool reported = state_.tip_time.has_value();
        const std::size_t known = state_.events.size();
        state_ = std::move(next);
        passage_ = std::move(passage);
        report_events(known);
        if (state_.tip_time && !reported && report_tip_) {
            report_tip_(*state_.tip_time);
        }
    }

    State<M> advanced(double end) const;
    /// The next state on the way to an output.
    std::pair<State<M>, Passing> passed(double time, Every every) const;

    std::shared_ptr<const detail::Parts<M>> parts_;
    std::function<void(double)> report_tip_;
    std::function<void(const Event&)> report_event_;
    State<M> state_;
    Passing passage_;
};

// Outside the class these are not inline, so a program that links the compiled library skips them.
template <Mesh M>
template <Scheme<M> S>
Simulation<M>::Simulation(const Start& start, const Fluid& fluid, const AnyField& field,
                          const S& scheme)
    : Simulation(prepared(start, scheme), scheme.model(fluid, field), scheme.integrator(),
                 scheme.maintenance()) {}

template <Mesh M>
void Simulation<M>::begin(bool solved) {
    state_ = team().together([&] { return detail::Stepper<M>(*parts_, state_).begun(solved); });
}

template <Mesh M>
State<M> Simulation<M>::advanced(double end) const {
    return team().together([&] { return detail::Stepper<M>(*parts_, state_).advanced(end).end; });
}

template <Mesh M>
void Simulation<M>::step_towards(double time, Every every) {
    require_later(time);
    std::optional<std::pair<State<M>, Passing>> next;
    try {
        next = team().together([&] { return passed(time, every); });
    } catch (const Error&) {
        // What stops the run may lie beyond the output.
        next.emplace(advanced(time), nullptr);
    }
    take(std::move(next->first), std::move(next->second));
}

template <Mesh M>
auto Simulation<M>::passed(double time, Every every) const -> std::pair<State<M>, Passing> {
    Passing passage = passage_;
    if (!passage) {
        const auto& resumed = state_.under_way;
        const State<M>& start = resumed ? resumed->start : state_;
        const double output = resumed ? resumed->output : time;
        every = resumed ? Every{resumed->interval} : every;
        detail::Stride<M> stride = detail::Stepper<M>(*parts_, start).advanced(output, every);
        if (stride.end.time <= std::max(output, state_.time)) {
            // On another machine, a step that is made again may end sooner.
            return {resumed ? advanced(time) : std::move(stride.end), nullptr};
        }
        passage = std::make_shared<const detail::Passage<M>>(
            parts_, detail::StepUnderWay<M>{start, output, every.interval}, std::move(stride));
    }
    return {passage->at(time, state_), time < passage->end().time ? passage : nullptr};
}

template <Mesh M, std::copy_constructible... Parts>
Simulation(M, Parts...) -> Simulation<M>;
template <Mesh M, std::copy_constructible... Parts>
Simulation(State<M>, Parts...) -> Simulation<M>;
template <Mesh M, std::copy_constructible... Parts>
Simulation(Resume<M>, Parts...) -> Simulation<M>;

}  // namespace ferrodrop
