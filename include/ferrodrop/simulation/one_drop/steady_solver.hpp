/// A SteadySearch in the Bond number that takes and gives meshes.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/simulation/simulation.hpp"
#include "ferrodrop/simulation/steady/steady_search.hpp"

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

template <Mesh M>
class SteadySolver {
public:
    template <std::invocable<double> Family, Integrator Stepper, MaintenancePolicy<M> Policy>
        requires ModelFor<std::invoke_result_t<Family, double>, M>
    SteadySolver(Family model_at, const Stepper& integrator, const Policy& policy,
                 const SteadyOptions& options = {})
        : search_(std::move(model_at), integrator, policy, options) {}

    template <Scheme<M> S>
    SteadySolver(const Fluid& fluid, const AnyField& field, const S& scheme,
                 const SteadyOptions& options = {})
        : search_(fluid, field, scheme, options) {}

    SteadyShape<M> near(const M& guess, double bond) const {
        return shape(search_.near({guess}, bond));
    }

    SteadyShape<M> settled(const M& guess, double bond) const {
        return shape(search_.after_run({guess}, bond));
    }

    SteadyBranch<M> branch(const M& guess, double from, double to, bool folds = true) const {
        const SteadyCurve<M> curve = search_.branch({guess}, from, to, {.folds = folds});
        SteadyBranch<M> found{{}, {}, curve.obstacle, curve.leap};
        for (const SteadyState<M>& point : curve.points) {
            found.points.push_back(shape(point));
            if (point.is_fold) {
                found.folds.push_back(shape(point));
            }
        }
        return found;
    }

    Solution solve(const M& mesh, double bond) const { return search_.solved(mesh, bond).solution; }

    const SteadySearch<M>& search() const { return search_; }

private:
    static SteadyShape<M> shape(const SteadyState<M>& state) {
        return {state.mesh, state.parameter, state.solution};
    }

    SteadySearch<M> search_;
};

}  // namespace ferrodrop
