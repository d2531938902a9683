/// Solves x = known + c v(x, t) for the stages of an implicit step, without a Jacobian J.
/// `Dynamics::relaxation` stands in for (1 - c J)^-1, and each evaluation corrects it along one
/// more direction. The stages share c, so they share those directions too.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/integrator/step_control.hpp"
#include "ferrodrop/linear/secants.hpp"

namespace ferrodrop::detail {

/// How the errors of the nodes along their normals make one number.
struct ErrorNorm {
    /// What counts as 1 at each node.
    Scalars lengths;
    /// If above 1, a mean over the area decides, and a single node may err this many times more.
    double single_node = 1;
};

class StageSolver {
public:
    /// `allowed` is the error that the step may have in the norm.
    FERRODROP_API StageSolver(const Dynamics& dynamics, double c, const ErrorNorm& norm,
                              double allowed);

    Scalars relaxed(const Scalars& shift) const { return relax_ ? relax_(shift) : shift; }

    /// The same, with what the iterations have learnt of the true damping.
    Scalars damped(const Scalars& shift) const { return secants_.shift_for(relaxed(shift)); }

    /// The size of a shift in the norm, in units of what is allowed.
    double measure(const Scalars& shift) const {
        return mean_or_worst(dynamics_, shape_error(dynamics_, shift).cwiseProduct(weights_),
                             single_node_);
    }

    /// Empty if it does not converge. After the `last` stage the velocity is needed again, so there
    /// a position at which it is known is preferred.
    FERRODROP_API std::optional<Scalars> solve(const Scalars& known, Scalars x, double time,
                                               bool last);

private:
    static constexpr int most_iterations = 14;
    /// The iteration is not monotone, so only this much growth counts as divergence.
    static constexpr double diverging = 10;
    /// In units of the allowed error. What remains after a shift is a fraction of it.
    static constexpr double converged = 0.5, negligible = 0.15;

    /// The three coordinates of a node share its weight.
    static Scalars of_each_value(Index nodes, const Scalars& weights) {
        return tabulate(weights.size() + 2 * nodes, [&](Index k) {
            return weights[k < 3 * nodes ? k % nodes : k - 2 * nodes];
        });
    }

    const Dynamics& dynamics_;
    double c_;
    double single_node_;
    Scalars weights_;
    Secants secants_;
    Damping relax_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

FERRODROP_API StageSolver::StageSolver(const Dynamics& dynamics, double c, const ErrorNorm& norm,
                                       double allowed)
    : dynamics_(dynamics),
      c_(c),
      single_node_(norm.single_node),
      weights_((allowed * norm.lengths).cwiseInverse()),
      secants_(of_each_value(dynamics.nodes(), weights_.cwiseAbs2()), dynamics.team),
      relax_(dynamics.relaxation ? dynamics.relaxation(c) : Damping{}) {}

FERRODROP_API std::optional<Scalars> StageSolver::solve(const Scalars& known, Scalars x,
                                                        double time, bool last) {
    Scalars before;
    Scalars shift;
    double previous = HUGE_VAL;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        Scalars defect = relaxed(known + c_ * finite_rates(dynamics_, x, time) - x);
        if (iteration > 0) {
            secants_.learn({{shift, before - defect}});
        }
        before = defect;
        shift = secants_.shift_for(defect);
        const double left = measure(shift);
        if (last && left <= negligible) {
            return x;
        }
        x += shift;
        if (left <= converged) {
            return x;
        }
        if (left > diverging * std::exchange(previous, left) && iteration > 1) {
            break;
        }
    }
    return std::nullopt;
}

}  // namespace ferrodrop::detail
#endif
