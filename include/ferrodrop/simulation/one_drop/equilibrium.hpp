/// A SteadySearch for one smooth drop of unit radius at the origin, on the branch from the sphere.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "ferrodrop/simulation/one_drop/first_on_branch.hpp"
#include "ferrodrop/simulation/one_drop/steady_problem.hpp"

namespace ferrodrop {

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

namespace detail {

FERRODROP_API SteadySearch<SpectralMesh> search_for(const SteadyProblem& problem,
                                                    const EquilibriumOptions& options,
                                                    bool only_to_search = true);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop {
namespace detail {

FERRODROP_API SteadySearch<SpectralMesh> search_for(const SteadyProblem& problem,
                                                    const EquilibriumOptions& options,
                                                    bool only_to_search) {
    return {[=](double bond) { return problem.model(bond, only_to_search); },
            DormandPrince{},
            SpectralScheme{options.tolerance, options.min_degree, options.max_degree}.maintenance(),
            {options.tolerance, options.max_step, problem.spin()}};
}

/// @throws NoEquilibriumError if the shape is steady only because it drifts.
inline Equilibrium equilibrium_of(const SteadyProblem& problem,
                                  const SteadyState<SpectralMesh>& steady) {
    const Solution solution = problem.solve(steady.mesh, steady.parameter);
    const double drift =
        Bodies(steady.mesh).drift(dots(solution.velocity, steady.mesh.normals())).norm();
    if (!problem.mirrored() && drift > 1e-6) {
        throw NoEquilibriumError(text("at Bm = ", steady.parameter,
                                      " a net force moves the drop at a speed of ", drift,
                                      "; balance the loads at the origin"));
    }
    return {steady.mesh, steady.parameter, solution};
}

inline State<SpectralMesh> sphere_for(const SteadyProblem& problem,
                                      const EquilibriumOptions& options) {
    return {spectral_sphere(std::max(options.min_degree, 4),
                            problem.axial() ? Symmetry::axial : Symmetry::none)};
}

}  // namespace detail

FERRODROP_API Branch trace_branch(const SteadyProblem& problem, const EquilibriumOptions& options) {
    const SteadyCurve<SpectralMesh> curve =
        detail::search_for(problem, options)
            .branch(detail::sphere_for(problem, options), 0, problem.bond(), {.leaps = false});
    Branch branch{{}, {}, curve.obstacle};
    for (const SteadyState<SpectralMesh>& point : curve.points) {
        branch.points.push_back(detail::equilibrium_of(problem, point));
        if (point.is_fold) {
            branch.folds.push_back(branch.points.back());
        }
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
    return detail::equilibrium_of(
        problem, detail::search_for(problem, options).near({start}, problem.bond()));
}

FERRODROP_API Equilibrium find_equilibrium(const SteadyProblem& problem,
                                           const EquilibriumOptions& options) {
    EquilibriumOptions rough = options;
    rough.tolerance = std::max(options.tolerance, rough_steady_tolerance);
    return detail::equilibrium_of(
        problem,
        first_on_branch(detail::search_for(problem, options), detail::search_for(problem, rough),
                        detail::sphere_for(problem, options), problem.bond()));
}

}  // namespace ferrodrop
#endif
