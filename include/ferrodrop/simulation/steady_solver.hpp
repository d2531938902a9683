/// Steady shapes of one drop on any Mesh, with tips or without. `find_equilibrium` does the same
/// for smooth shapes on a spectral surface, where `stability` also gives every mode.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/simulation/simulation.hpp"
#include "ferrodrop/simulation/steady/frame.hpp"
#include "ferrodrop/simulation/steady/shape_continuation.hpp"

namespace ferrodrop {

template <Mesh M>
struct SteadyShape {
    M mesh;
    double bond = 0;
    /// The velocity, the load, the field and the energy on this mesh.
    Solution solution;
};

template <Mesh M>
struct SteadyBranch {
    /// From the first shape on, folds included.
    std::vector<SteadyShape<M>> points;
    /// Where the Bond number turns.
    std::vector<SteadyShape<M>> folds;
    /// Empty if the branch reached the Bond number; otherwise why it ends.
    std::string obstacle;
    /// If not 0, the point with this number does not join the one before it. An unstable branch
    /// spirals into its cone, and how it meets the conical branch depends on the cut-off alone.
    std::size_t leap = 0;
};

struct SteadyOptions {
    /// About the error that the iteration leaves in the shape, relative to its size.
    double tolerance = 1e-6;
    /// The longest step along a branch. Two folds within one step may go unseen.
    double max_step = 0.25;
    /// The shape is to stand still in a frame that turns about z at this rate, as seen at time 0.
    double spin = 0;
};

/// A shape may drift as a whole, as a settling drop does.
template <Mesh M>
class SteadySolver {
public:
    /// `model_at(bond)` gives the model. The integrator serves only to come near a steady shape.
    template <std::invocable<double> Family, Integrator Stepper, MaintenancePolicy<M> Policy>
        requires ModelFor<std::invoke_result_t<Family, double>, M>
    SteadySolver(Family model_at, const Stepper& integrator, const Policy& policy,
                 const SteadyOptions& options = {})
        : parts_([=](double bond) -> std::shared_ptr<const detail::Parts<M>> {
              return std::make_shared<
                  detail::PartsOf<M, std::invoke_result_t<Family, double>, Stepper, Policy>>(
                  model_at(bond), integrator, policy);
          }),
          run_([=](const M& start, double bond) {
              return Simulation<M>(start, model_at(bond), integrator, policy);
          }),
          options_(options) {
        detail::require_positive(options.tolerance, "the tolerance of a steady shape");
        detail::require_finite(options.spin, "the angular velocity");
    }

    /// The parts of a scheme, for this fluid at any Bond number. A field that turns about z sets
    /// the spin.
    /// @throws InputError if it changes in any other way, or the spin is another.
    template <Scheme<M> S>
    SteadySolver(const Fluid& fluid, const AnyField& field, const S& scheme,
                 const SteadyOptions& options = {})
        : SteadySolver(
              [=](double bond) { return scheme.model(fluid.at_bond(bond), field); },
              scheme.integrator(), scheme.maintenance(),
              {options.tolerance, options.max_step, detail::spin_of(field, options.spin)}) {}

    /// The shape, stable or not, that Newton's method reaches from a close guess.
    /// @throws ConvergenceError if it reaches none.
    SteadyShape<M> near(const M& guess, double bond) const;

    /// The same from a rough guess: the drop moves in time until Newton's method converges.
    /// @throws RunError if the drop breaks, or does not settle.
    SteadyShape<M> settled(const M& guess, double bond) const;

    /// The branch from a guess at the Bond number `from`, such as a sphere at 0, through any folds,
    /// until it first reaches `to`. Unless `folds` are wanted, the drop leaps past them.
    SteadyBranch<M> branch(const M& guess, double from, double to, bool folds = true) const;

    Solution solve(const M& mesh, double bond) const {
        WarmStarts none;
        return solve(mesh, bond, none);
    }

private:
    Solution solve(const M& mesh, double bond, WarmStarts& warm) const {
        const auto parts = parts_(bond);
        detail::require_frame(parts->timing(0), options_.spin);
        Solution solution = parts->solve(mesh, 0, warm, {});
        detail::require_no_fields(solution, "the search for an equilibrium");
        return solution;
    }

    detail::ShapeNewton<M> newton_for(const M& guess, double bond) const;

    SteadyShape<M> shape(const M& mesh, double bond) const {
        return {mesh, bond, solve(mesh, bond)};
    }

    std::function<std::shared_ptr<const detail::Parts<M>>(double)> parts_;
    std::function<Simulation<M>(const M&, double)> run_;
    SteadyOptions options_;
};

template <Mesh M>
detail::ShapeNewton<M> SteadySolver<M>::newton_for(const M& guess, double bond) const {
    detail::require_non_negative(bond, "the magnetic Bond number");
    if (guess.drops().count != 1) {
        throw InputError(
            detail::text("a steady shape is of one drop, but the mesh has ", guess.drops().count));
    }
    const auto parts = parts_(bond);
    return {
        [this](const M& mesh, double at, WarmStarts& warm) { return solve(mesh, at, warm); },
        [parts](const M& mesh, const Vectors& velocity) { return parts->steer(mesh, velocity); },
        [parts](const M& mesh, Upkeep& upkeep) { return parts->maintain(mesh, upkeep); },
        origins_of(guess),
        options_.tolerance,
        options_.spin};
}

template <Mesh M>
SteadyShape<M> SteadySolver<M>::near(const M& guess, double bond) const {
    return shape(newton_for(guess, bond).at_bond(guess, std::log1p(bond)).mesh, bond);
}

template <Mesh M>
SteadyShape<M> SteadySolver<M>::settled(const M& guess, double bond) const {
    // A drop that changed by less than this while its age doubled is near enough for a try.
    constexpr double calm = 0.3;
    const detail::ShapeNewton<M> newton = newton_for(guess, bond);
    Simulation<M> run = run_(guess, bond);
    double wait = 2 / detail::ripple_speeds(run.now().solution, run.now().mesh.size()).mean();
    std::string cause = "it keeps changing";
    for (int round = 0; round < 8; ++round, wait *= 2) {
        const Mat3 before = moments(run.now().mesh).covariance;
        // After whole turns, the frame stands as it did at time 0.
        const double turn = 2 * pi / std::abs(options_.spin);
        run.run_until(run.now().time +
                      (std::isfinite(turn) ? turn * std::ceil(wait / turn) : wait));
        if ((moments(run.now().mesh).covariance - before).norm() < calm * before.norm()) {
            try {
                return shape(newton.at_bond(run.now().mesh, std::log1p(bond)).mesh, bond);
            } catch (const ConvergenceError& error) {
                cause = error.what();
            }
        }
    }
    throw ConvergenceError(
        detail::text("the drop has no steady shape by t = ", run.now().time, ": ", cause));
}

template <Mesh M>
SteadyBranch<M> SteadySolver<M>::branch(const M& guess, double from, double to, bool folds) const {
    detail::require_non_negative(to, "the magnetic Bond number");
    using Points = std::vector<detail::ShapePoint<M>>;
    const detail::ShapeNewton<M> newton = newton_for(guess, from);
    const double goal = std::log1p(to);
    const auto add = [&](std::vector<SteadyShape<M>>& shapes, const auto& points) {
        for (const detail::ShapePoint<M>& point : points) {
            shapes.push_back(shape(point.mesh, point.log_bond == goal ? to : point.bond()));
        }
    };
    bool turned = false;
    const detail::ShapeContinuation<M> first(
        newton, newton.at_bond(guess, std::log1p(from)), goal, options_.max_step, folds,
        [&](const Points& so_far) {
            const std::size_t last = so_far.size() - 1;
            turned |=
                last > 0 && (so_far[last].log_bond - so_far[last - 1].log_bond) * (to - from) < 0;
            return turned && (so_far[last].at_cutoff || !folds);
        });
    SteadyBranch<M> found;
    add(found.points, first.points);
    add(found.folds, first.folds);
    if (first.points.back().log_bond == goal) {
        return found;
    }
    // The drop itself finds the far side, from which the branch is followed backwards.
    try {
        const double shortest = first.points.back().place().y();
        const detail::ShapeContinuation<M> second(
            newton, {settled(first.points.back().mesh, to).mesh, goal}, std::log1p(from),
            options_.max_step, true, [&](const Points& so_far) {
                return !folds || (so_far.back().place().y() - shortest) * (to - from) <
                                     0.1 * std::abs(to - from);
            });
        found.leap = found.points.size();
        add(found.points, Points(second.points.rbegin(), second.points.rend()));
        add(found.folds, Points(second.folds.rbegin(), second.folds.rend()));
    } catch (const RunError& error) {
        found.obstacle = error.what();
    }
    return found;
}

}  // namespace ferrodrop
