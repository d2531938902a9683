/// Solves x = known + c v(x, t) for the stages of an implicit step, without a Jacobian J.
/// `Motion::relaxation` stands in for (1 - c J)^-1, and each evaluation corrects it along one more
/// direction (Anderson, 1965). The stages share c, so they share those directions too.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/integrator/step_control.hpp"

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
    StageSolver(const Motion& motion, double c, const ErrorNorm& norm, double allowed)
        : motion_(motion),
          c_(c),
          single_node_(norm.single_node),
          weights_((allowed * norm.lengths).cwiseInverse()),
          relax_(motion.relaxation ? motion.relaxation(c) : Relaxation{}) {}

    Vectors relaxed(const Vectors& shift) const { return relax_ ? relax_(shift) : shift; }

    /// The size of a shift in the norm, in units of what is allowed.
    double measure(const Vectors& shift) const {
        return mean_or_worst(motion_, shape_error(motion_, shift).cwiseProduct(weights_),
                             single_node_);
    }

    /// Empty if it does not converge. After the `last` stage the velocity is needed again, so there
    /// a position at which it is known is preferred.
    std::optional<Vectors> solve(const Vectors& known, Vectors x, double time, bool last) {
        Vectors before;
        Vectors shift;
        double previous = HUGE_VAL;
        for (int iteration = 0; iteration < most_iterations; ++iteration) {
            Vectors defect = relaxed(known + c_ * finite_velocity(motion_, x, time) - x);
            if (iteration > 0) {
                learn({shift, before - defect});
            }
            before = defect;
            shift = improved(defect);
            const double left = measure(shift);
            if (last && left <= negligible) {
                return x;
            }
            x += shift;
            if (left <= converged) {
                return x;
            }
            if (left > 2 * std::exchange(previous, left) && iteration > 1) {
                break;
            }
        }
        return std::nullopt;
    }

private:
    static constexpr int most_iterations = 8;
    /// In units of the allowed error. What remains after a shift is a fraction of it.
    static constexpr double converged = 0.5, negligible = 0.15;

    /// A shift of the nodes, and by how much it lowered the relaxed defect.
    struct Secant {
        Vectors shift;
        Vectors effect;
    };

    double overlap(const Vectors& a, const Vectors& b) const {
        double sum = 0;
        for (Index i = 0; i < a.rows(); ++i) {
            sum += weights_[i] * weights_[i] * at(a, i).dot(at(b, i));
        }
        return sum;
    }

    /// Keeps the effects orthonormal, newest first, since older secants were taken further away.
    void learn(Secant newest) {
        std::vector<Secant> all = std::exchange(secants_, {});
        all.insert(all.begin(), std::move(newest));
        for (Secant& next : all) {
            const double whole = overlap(next.effect, next.effect);
            for (const Secant& unit : secants_) {
                const double share = overlap(unit.effect, next.effect);
                next.effect -= share * unit.effect;
                next.shift -= share * unit.shift;
            }
            if (const double rest = overlap(next.effect, next.effect); rest > 1e-2 * whole) {
                secants_.push_back({next.shift / std::sqrt(rest), next.effect / std::sqrt(rest)});
            }
        }
    }

    Vectors improved(const Vectors& defect) const {
        Vectors shift = defect;
        for (const Secant& unit : secants_) {
            shift += overlap(unit.effect, defect) * (unit.shift - unit.effect);
        }
        return shift;
    }

    const Motion& motion_;
    double c_;
    double single_node_;
    Scalars weights_;
    Relaxation relax_;
    std::vector<Secant> secants_;
};

}  // namespace ferrodrop::detail
