/// Steady states of any model on any Mesh, their branches in any parameter, and their modes.
#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "ferrodrop/simulation/schemes/scheme.hpp"
#include "ferrodrop/simulation/steady/candidate_of.hpp"
#include "ferrodrop/simulation/steady/continuation.hpp"
#include "ferrodrop/simulation/steady/frame.hpp"
#include "ferrodrop/simulation/steady/free_directions.hpp"
#include "ferrodrop/simulation/steady/modes.hpp"

namespace ferrodrop {

/// There is no steady state at the wanted parameter, on the way that was followed.
struct NoEquilibriumError : RunError {
    using RunError::RunError;
};

struct SteadyOptions {
    /// About the error that the iteration leaves in the shape, relative to its size.
    double tolerance = 1e-6;
    /// The longest step along a branch. Two folds within one step may go unseen.
    double max_step = 0.25;
    /// The shape is to stand still in a frame that turns about z at this rate.
    double spin = 0;
    /// Steps along a branch are even in ln(1 + parameter/unit).
    double unit = 1;
};

struct BranchOptions {
    /// If not, the branch is left at its first fold.
    bool folds = true;
    /// Where it ends short, or turns back into a tip at its cut-off, the drop may leap to the goal
    /// in a run. The far side is then followed backwards.
    bool leaps = true;
    /// It is left once the parameter has come back from a fold by this share of its way.
    double longest_retreat = 1;
};

/// Drops are steady if they stand still in a frame that may drift where nothing changes, as it does
/// for a drop that settles in open space. A start is a mesh in a State, such as `{mesh}`, or the
/// state of a run. The `evaluations` of a result count the velocity solves from the start on.
template <Mesh M>
class SteadySearch {
public:
    /// `model_at(parameter)` gives the model, for parameters from 0 on. Its solvers should be a
    /// thousand times more exact than the tolerance. The integrator serves only for runs.
    template <std::invocable<double> Family, Integrator Stepper, MaintenancePolicy<M> Policy>
        requires ModelFor<std::invoke_result_t<Family, double>, M>
    SteadySearch(Family model_at, const Stepper& integrator, const Policy& policy,
                 const SteadyOptions& options = {})
        : parts_([=](double parameter) -> std::shared_ptr<const detail::Parts<M>> {
              return std::make_shared<
                  detail::PartsOf<M, std::invoke_result_t<Family, double>, Stepper, Policy>>(
                  model_at(parameter), integrator, policy);
          }),
          options_(options) {
        detail::require_positive(options.tolerance, "the tolerance of a steady shape");
        detail::require_positive(options.unit, "the unit of the parameter");
        detail::require_finite(options.spin, "the angular velocity");
    }

    /// The parts of a scheme, with the Bond number as the parameter. A field that turns about z
    /// sets the spin.
    /// @throws InputError if it changes in any other way, or the spin is another.
    template <Scheme<M> S>
    SteadySearch(const Fluid& fluid, const AnyField& field, const S& scheme,
                 const SteadyOptions& options = {})
        : SteadySearch(
              [=, exact = differenced(scheme)](double bond) {
                  return exact.model(fluid.at_bond(bond), field);
              },
              scheme.integrator(), scheme.maintenance(),
              {options.tolerance, options.max_step, spin_of(field, options.spin), options.unit}) {}

    /// The state, stable or not, that Newton's method reaches from a close guess.
    /// @throws ConvergenceError if it reaches none.
    SteadyState<M> near(const State<M>& guess, double parameter) const;

    /// The state in which a run from this start would end, in far fewer solves. Any switches of the
    /// field, splits and merges are followed in time.
    /// @throws RunError if the drops break or touch, or do not settle.
    SteadyState<M> settled(const State<M>& start, double parameter) const;

    /// The same, where the drops move in time until Newton's method converges.
    SteadyState<M> after_run(const State<M>& start, double parameter) const;

    /// From the state that settles at the parameter `from`, through any folds, until the branch
    /// first reaches `to`.
    SteadyCurve<M> branch(const State<M>& start, double from, double to,
                          const BranchOptions& options = {}) const;

    /// The volumes are held, and a shift that changes nothing is no mode.
    Spectrum<M> modes(const SteadyState<M>& steady, ModeOptions options = {}) const;

    /// The model on a mesh as it is.
    SteadyState<M> solved(const M& mesh, double parameter) const;

private:
    using Candidate = detail::CandidateOf<M>;

    /// Velocities are differenced, so their solvers need more digits than in a run.
    template <Scheme<M> S>
    static S differenced(S scheme) {
        if constexpr (requires { scheme.tolerance = 1e-5; }) {
            scheme.tolerance = std::min(scheme.tolerance, 1e-5);
        }
        return scheme;
    }

    double coordinate_of(double parameter) const {
        detail::require_non_negative(parameter, "the parameter of a steady state");
        return std::log1p(parameter / options_.unit);
    }

    State<M> begun(const State<M>& start, double parameter) const;
    /// Of a solved state.
    detail::SteadyEquations<M> equations_for(const State<M>& state, double parameter) const;
    SteadyState<M> result(const detail::Point& point, double parameter, Index solves) const;

    std::function<std::shared_ptr<const detail::Parts<M>>(double)> parts_;
    SteadyOptions options_;
};

template <Mesh M>
SteadyState<M> SteadySearch<M>::solved(const M& mesh, double parameter) const {
    const auto parts = parts_(parameter);
    detail::require_frame(parts->timing(0), options_.spin);
    SteadyState<M> state{{.mesh = mesh, .evaluations = 1, .origins = origins_of(mesh)}, parameter};
    state.solution = parts->solve(mesh, 0, state.warm_starts, {});
    return state;
}

template <Mesh M>
State<M> SteadySearch<M>::begun(const State<M>& start, double parameter) const {
    constexpr int most_switches = 10000;
    coordinate_of(parameter);
    const auto parts = parts_(parameter);
    State<M> state = detail::Stepper<M>(*parts, start).begun(false);
    for (int switches = 0; std::isfinite(parts->timing(state.time).next_switch); ++switches) {
        if (switches == most_switches) {
            throw InputError("the field keeps switching, so no shape is steady");
        }
        for (const double end = parts->timing(state.time).next_switch; state.time < end;) {
            state = detail::Stepper<M>(*parts, state).advanced(end).end;
        }
    }
    detail::require_frame(parts->timing(state.time), options_.spin);
    return state;
}

template <Mesh M>
detail::SteadyEquations<M> SteadySearch<M>::equations_for(const State<M>& state,
                                                          double parameter) const {
    const auto solves = std::make_shared<Index>(state.evaluations);
    return {
        [parts = parts_, unit = options_.unit](double at) { return parts(unit * std::expm1(at)); },
        options_.spin,
        detail::free_directions(*parts_(parameter), state, options_.tolerance, *solves),
        detail::free_axes(*parts_(parameter), state, options_.tolerance, *solves),
        moments(state.mesh).centroid,
        solves};
}

template <Mesh M>
SteadyState<M> SteadySearch<M>::result(const detail::Point& point, double parameter,
                                       Index solves) const {
    const bool is_there = detail::is_at(*point, coordinate_of(parameter));
    SteadyState<M> found{static_cast<const Candidate&>(*point).state(),
                         is_there ? parameter : options_.unit * std::expm1(point->coordinate())};
    found.evaluations = solves;
    return found;
}

template <Mesh M>
SteadyState<M> SteadySearch<M>::near(const State<M>& guess, double parameter) const {
    constexpr int refinements = 30;
    const State<M> start = begun(guess, parameter);
    const auto equations = equations_for(start, parameter);
    const auto point =
        std::make_shared<const Candidate>(equations, start, coordinate_of(parameter));
    const detail::Point found =
        detail::Newton(options_.tolerance)
            .on_plane(point, detail::Plane::at_coordinate(*point, point->coordinate()), refinements)
            .point;
    return result(found, parameter, *equations.solves);
}

template <Mesh M>
SteadyState<M> SteadySearch<M>::settled(const State<M>& start, double parameter) const {
    State<M> state = begun(start, parameter);
    const auto equations = equations_for(state, parameter);
    try {
        const detail::Point found = detail::Newton(options_.tolerance)
                                        .settled(std::make_shared<const Candidate>(
                                            equations, state, coordinate_of(parameter)));
        return result(found, parameter, *equations.solves);
    } catch (const ContactError&) {
        throw NoEquilibriumError(
            "no steady state was found, since nothing holds the drops before they touch a wall, a "
            "magnet or each other");
    } catch (const RunError&) {
        // A run gets further, or finds the true cause.
        state.evaluations = *equations.solves;
        return after_run(state, parameter);
    }
}

template <Mesh M>
SteadyState<M> SteadySearch<M>::after_run(const State<M>& start, double parameter) const {
    // A drop that changed by less than this while its age doubled is near enough for a try.
    constexpr double calm = 0.3;
    const auto parts = parts_(parameter);
    State<M> state = begun(start, parameter);
    double wait = 2 / detail::ripple_speeds(state.solution, state.mesh.size()).mean();
    std::string cause = "the shape keeps changing";
    for (int round = 0; round < 8; ++round, wait *= 2) {
        const Mat3 before = moments(state.mesh).covariance;
        // After whole turns, the frame stands as it did.
        const double turn = 2 * pi / std::abs(options_.spin);
        for (const double end =
                 state.time + (std::isfinite(turn) ? turn * std::ceil(wait / turn) : wait);
             state.time < end;) {
            state = detail::Stepper<M>(*parts, state).advanced(end).end;
        }
        if ((moments(state.mesh).covariance - before).norm() < calm * before.norm()) {
            try {
                return near(state, parameter);
            } catch (const ConvergenceError& error) {
                cause = error.what();
            }
        }
    }
    throw ConvergenceError(
        detail::text("the drops have no steady shape by t = ", state.time, ": ", cause));
}

template <Mesh M>
SteadyCurve<M> SteadySearch<M>::branch(const State<M>& start, double from, double to,
                                       const BranchOptions& options) const {
    using Points = std::vector<detail::Point>;
    const double first = coordinate_of(from);
    const double goal = coordinate_of(to);
    // What is free must be so all along, as it is not at 0 for a magnet.
    const double strongest = std::max(from, to);
    const SteadyState<M> begin = [&] {
        try {
            return near(start, from);
        } catch (const ConvergenceError&) {
            return settled(start, from);
        }
    }();
    const auto equations = equations_for(begun(begin, strongest), strongest);
    detail::Newton newton(options_.tolerance);
    SteadyCurve<M> curve;
    const auto add = [&](const detail::Followed& part) {
        for (const detail::Point& point : part.points) {
            curve.points.push_back(
                result(point, detail::is_at(*point, first) ? from : to, *equations.solves));
            curve.points.back().is_fold = std::ranges::count(part.folds, point) > 0;
        }
    };
    double farthest = 0;
    const auto has_turned_back = [&](const Points& so_far) {
        const double way = std::abs(std::expm1(so_far.back()->coordinate()) - std::expm1(first));
        farthest = std::max(farthest, way);
        const bool in_tip =
            static_cast<const Candidate&>(*so_far.back()).state().solution.at_cutoff;
        return way < farthest && (!options.folds || (options.leaps && in_tip) ||
                                  way <= (1 - options.longest_retreat) * farthest);
    };
    const detail::Followed near_side =
        detail::followed(newton, std::make_shared<const Candidate>(equations, begin, first),
                         {goal, options_.max_step, options.folds, has_turned_back});
    add(near_side);
    if (detail::is_at(*near_side.points.back(), goal)) {
        return curve;
    }
    curve.obstacle = near_side.obstacle.empty() ? "it has turned back" : near_side.obstacle;
    try {
        if (options.leaps) {
            const SteadyState<M> landed = after_run(curve.points.back(), to);
            *equations.solves = landed.evaluations;
            // The far side ends where its shapes come near those that were left.
            const auto length = [](const detail::Point& point) {
                return point->now.place.segment(1, 9).norm();
            };
            detail::Followed far_side = detail::followed(
                newton, std::make_shared<const Candidate>(equations, landed, goal),
                {first, options_.max_step, true, [&](const Points& so_far) {
                     return !options.folds ||
                            (length(so_far.back()) - length(near_side.points.back())) *
                                    (to > from ? 1 : -1) <
                                0.1;
                 }});
            std::ranges::reverse(far_side.points);
            curve.leap = curve.points.size();
            curve.obstacle.clear();
            add(far_side);
        }
    } catch (const RunError& error) {
        curve.obstacle = error.what();
    }
    return curve;
}

template <Mesh M>
Spectrum<M> SteadySearch<M>::modes(const SteadyState<M>& steady, ModeOptions options) const {
    if (options.max_n && (options.min_n < 0 || *options.max_n < options.min_n)) {
        throw InputError(
            detail::text("max_n must not be negative or below min_n, but is ", *options.max_n));
    }
    const double at = coordinate_of(steady.parameter);
    if (!detail::is_round(detail::Bodies(steady.mesh), negligible_shift(steady.mesh))) {
        options.max_n.reset();
    }
    // With room for its modes, a mesh may also move off its axis.
    const auto parts = parts_(steady.parameter);
    const detail::Unknowns<M> unknowns(*parts, steady);
    State<M> state = steady;
    state.mesh = with_room_for_modes(steady.mesh, options.max_n);
    const Upkeep upkeep{.reconnected = state.mesh.size() != steady.mesh.size()};
    state.solution =
        parts->solve(state.mesh, state.time, state.warm_starts,
                     unknowns.handed_on(unknowns.values(), steady.mesh, state.mesh, upkeep));
    const Candidate roomy(equations_for(state, steady.parameter), state, at);
    detail::FoundModes found =
        detail::modes_of(roomy, options, std::max(options_.tolerance, 1000 * roomy.noise));
    return {state.mesh, std::move(found.modes), found.converged};
}

}  // namespace ferrodrop

#ifdef FERRODROP_COMPILED
#include "ferrodrop/simulation/schemes/spectral_drops.hpp"

namespace ferrodrop {

#define FERRODROP_STEADY_SEARCHES                                          \
    FERRODROP_INSTANCE class FERRODROP_API SteadySearch<TriangleMesh>;     \
    FERRODROP_INSTANCE class FERRODROP_API SteadySearch<AxisymmetricMesh>; \
    FERRODROP_INSTANCE class FERRODROP_API SteadySearch<SpectralMesh>;     \
    FERRODROP_INSTANCE class FERRODROP_API SteadySearch<SpectralDrops>;
FERRODROP_STEADY_SEARCHES

}  // namespace ferrodrop
#endif
