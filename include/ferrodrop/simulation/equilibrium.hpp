/// Steady shapes of a drop of unit radius, stable or not, without stepping in time.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "ferrodrop/simulation/steady_problem.hpp"

namespace ferrodrop {

/// The branch that starts at the sphere has no smooth shape at this Bond number.
struct NoEquilibriumError : RunError {
    using RunError::RunError;
};

struct EquilibriumOptions {
    /// About the error of the shape, relative to its size.
    double tolerance = 1e-6;
    int min_degree = AdaptDegree{}.min_degree;
    int max_degree = AdaptDegree{}.max_degree;
    /// The longest step along a branch. Two folds within one step may go unseen.
    double max_step = 0.25;
};

struct Equilibrium {
    SpectralMesh mesh;
    double bond = 0;
    /// The velocity, the load, the field and the energy on this mesh.
    Solution solution;
};

struct Branch {
    /// From the sphere on, folds included.
    std::vector<Equilibrium> points;
    /// Where the Bond number turns.
    std::vector<Equilibrium> folds;
    /// Empty if the branch reached the Bond number; otherwise why it ends.
    std::string obstacle;
};

/// The branch from the sphere, through any folds, until it first reaches the problem's Bond number.
FERRODROP_API Branch trace_branch(const SteadyProblem& problem,
                                  const EquilibriumOptions& options = {});

/// The equilibrium that Newton's method reaches from a guess, such as the end of a run.
/// @throws ConvergenceError if it reaches none, and BeyondSpectralError if that is too sharp.
FERRODROP_API Equilibrium find_equilibrium(const SteadyProblem& problem, const SpectralMesh& guess,
                                           const EquilibriumOptions& options = {});

/// The first equilibrium at the problem's Bond number along the branch from the sphere.
/// @throws NoEquilibriumError if the branch ends before, and BeyondSpectralError if the shape
/// exists but is too sharp for the tolerance.
FERRODROP_API Equilibrium find_equilibrium(const SteadyProblem& problem,
                                           const EquilibriumOptions& options = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
#include "ferrodrop/simulation/steady/continuation.hpp"

namespace ferrodrop {

namespace detail {

inline AdaptDegree adaptation(const EquilibriumOptions& options) {
    return {options.tolerance, options.min_degree, options.max_degree};
}

/// @throws NoEquilibriumError if the shape is steady only because it is held in place.
inline Equilibrium equilibrium_at(const SteadyProblem& problem, const BranchPoint& point) {
    const bool at_goal = std::abs(point.log_bond - std::log1p(problem.bond())) < 1e-12;
    const double bond = at_goal ? problem.bond() : point.bond();
    if (!problem.mirrored()) {
        WarmStarts none;
        Scalars rates = problem.rates(point.mesh, bond, none);
        const double drift = take_affine(point.mesh.basis().harmonics, rates).centre.norm();
        if (drift > 1e-6) {
            throw NoEquilibriumError(text("at Bm = ", bond, " a net force moves the drop at a ",
                                          "speed of ", drift, "; balance the loads at the origin"));
        }
    }
    return {point.mesh, bond, problem.solve(point.mesh, bond)};
}

inline std::string why_none(const SteadyProblem& problem, const Continuation& branch) {
    const auto rough = [](const BranchPoint& point) {
        return std::round(point.bond() * 1e3) / 1e3;
    };
    if (branch.folds.empty()) {
        return text("no smooth equilibrium was found at Bm = ", problem.bond(),
                    ": the branch from the sphere ends near Bm = ", rough(branch.points.back()),
                    ", where ", branch.obstacle);
    }
    return text("no smooth equilibrium exists at Bm = ", problem.bond(),
                " as far as the branch from the sphere can be followed: it turns back near Bm = ",
                rough(branch.folds.front()), " and ends near Bm = ", rough(branch.points.back()),
                ", where ", branch.obstacle);
}

}  // namespace detail

FERRODROP_API Branch trace_branch(const SteadyProblem& problem, const EquilibriumOptions& options) {
    const detail::Continuation found(problem, detail::adaptation(options), options.max_step);
    Branch branch{{}, {}, found.obstacle};
    for (const detail::BranchPoint& point : found.points) {
        branch.points.push_back(detail::equilibrium_at(problem, point));
    }
    for (const detail::BranchPoint& fold : found.folds) {
        branch.folds.push_back(detail::equilibrium_at(problem, fold));
    }
    return branch;
}

FERRODROP_API Equilibrium find_equilibrium(const SteadyProblem& problem, const SpectralMesh& guess,
                                           const EquilibriumOptions& options) {
    if (guess.resolution().axial() && !problem.axial()) {
        throw InputError("the field is not symmetric about z; give the guess Symmetry::none");
    }
    Upkeep upkeep;
    const SpectralMesh start = Reparametrize{1e-3}(normalized(guess), upkeep);
    const detail::SteadyNewton newton(problem, detail::adaptation(options));
    return detail::equilibrium_at(problem, newton.at_bond({start, std::log1p(problem.bond())}));
}

FERRODROP_API Equilibrium find_equilibrium(const SteadyProblem& problem,
                                           const EquilibriumOptions& options) {
    const AdaptDegree fine = detail::adaptation(options);
    detail::require_positive(fine.tolerance, "the tolerance of an equilibrium");
    // The way there needs four digits, unless they decide on which side of a fold the goal lies.
    AdaptDegree rough = fine;
    rough.tolerance = 1e-4;
    rough.curvature_tolerance = 1;
    if (fine.max_degree == 0 && problem.axial() && rough.tolerance > fine.tolerance) {
        rough.max_degree = 48;
    }
    detail::Continuation branch(problem, rough, options.max_step);
    const bool too_strict = !branch.obstacle.empty() && fine.tolerance > rough.tolerance;
    if (too_strict || std::ranges::any_of(branch.folds, [&](const detail::BranchPoint& fold) {
            return std::abs(fold.bond() / problem.bond() - 1) < 3e-3;
        })) {
        branch = detail::Continuation(problem, fine, options.max_step);
    }
    if (!branch.obstacle.empty()) {
        throw NoEquilibriumError(detail::why_none(problem, branch));
    }
    return detail::equilibrium_at(
        problem, detail::SteadyNewton(problem, fine).at_bond(branch.points.back()));
}

}  // namespace ferrodrop
#endif
