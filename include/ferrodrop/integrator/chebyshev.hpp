/// The Runge-Kutta-Chebyshev method of Sommeijer, Shampine and Verwer (1998): explicit and of
/// order 2, but stable for steps that grow as the square of the number of stages. Surface tension
/// damps ripples at a rate of 1/((1 + lambda) spacing), far faster than a drop with tips moves.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "ferrodrop/integrator/implicit.hpp"
#include "ferrodrop/integrator/stiffness.hpp"

namespace ferrodrop {

struct Chebyshev {
    static constexpr int order = 2;
    static constexpr bool carries_fields = true;
    static constexpr bool knows_ranks = true;
    /// The estimate for a single node may be this many times the tolerance.
    static constexpr double single_node = 1000;
    /// The root-mean-square error allowed in one step, as a fraction of the node spacing.
    double tolerance = 1e-4;
    double max_step = std::numeric_limits<double>::infinity();

    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    FERRODROP_API Advance advance(const Dynamics& dynamics, double limit,
                                  StepHistory& history) const;

    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        return detail::step_by_advance(*this, motion, limit, memory);
    }

private:
    /// The steps after which the rate of the ripples is measured again.
    static constexpr int stale = 15;
    /// Power iteration finds that rate from below.
    static constexpr double rate_margin = 1.2;
    /// As in StepControl.
    static constexpr double small_move = 0.05;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop {

namespace detail {

/// The stability polynomial is a + b T_s(w0 + w1 z).
class ChebyshevStages {
public:
    static constexpr int most = 24;

    explicit ChebyshevStages(int count)
        : count_(count), w0_(1 + damping / (count * count)), terms_{{{1, 0, 0}, {w0_, 1, 0}}} {
        for (int j = 2; j <= count; ++j) {
            const Term p = terms_[j - 1];
            const Term q = terms_[j - 2];
            terms_[j] = {2 * w0_ * p.value - q.value, 2 * (p.value + w0_ * p.slope) - q.slope,
                         4 * p.slope + 2 * w0_ * p.bend - q.bend};
        }
        w1_ = terms_[count].slope / terms_[count].bend;
    }

    /// The fewest stages that are stable for this step size times decay rate.
    static ChebyshevStages reaching(double stiffness) {
        int count = 2;
        while (count < most && ChebyshevStages(count).reach() < stiffness) {
            ++count;
        }
        return ChebyshevStages(count);
    }

    int count() const { return count_; }
    double reach() const { return (1 + w0_) / w1_; }

    Scalars advance(const Dynamics& dynamics, double size) const {
        // Displacements from the start, and the fraction of the step that each stands at.
        Scalars before = Scalars::Zero(dynamics.values.size());
        Scalars last = b(1) * w1_ * size * dynamics.rates;
        for (int j = 2; j <= count(); ++j) {
            const double fraction = b(j - 1) * w1_ * terms_[j - 1].slope;
            const Scalars rates =
                finite_rates(dynamics, dynamics.values + last, dynamics.time + fraction * size);
            const double gain = 2 * b(j) / b(j - 1);
            const double loss = b(j) / b(j - 2);
            const double offset = 1 - b(j - 1) * terms_[j - 1].value;
            before = tabulate(last.size(), [&](Index k) {
                const double push = rates[k] - offset * dynamics.rates[k];
                return gain * (w0_ * last[k] + w1_ * size * push) - loss * before[k];
            });
            std::swap(before, last);
        }
        return dynamics.values + last;
    }

private:
    /// T_j and its first two derivatives at w0.
    struct Term {
        double value, slope, bend;
    };
    /// Far more than the usual 2/13, so that the ripples that remeshing leaves die in a few steps.
    static constexpr double damping = 2;

    double b(int j) const {
        const Term& term = terms_[std::max(j, 2)];
        return term.bend / (term.slope * term.slope);
    }

    int count_;
    double w0_;
    double w1_ = 0;
    std::array<Term, most + 1> terms_;
};

/// The error of a step. The defect overstates a stiff ripple by its rate times the step, so single
/// nodes get a wide allowance, and the mean over the area decides.
inline double trapezoid_defect(const Dynamics& dynamics, const Advance& step) {
    const Scalars end = finite_rates(dynamics, step.values, dynamics.time + step.size);
    const Scalars defect = shape_error(dynamics, tabulate(end.size(), [&](Index k) {
                                           return 0.8 * (dynamics.values[k] - step.values[k]) +
                                                  0.4 * step.size * (dynamics.rates[k] + end[k]);
                                       }));
    return mean_or_worst(dynamics, defect.cwiseQuotient(dynamics.spacing), Chebyshev::single_node);
}

}  // namespace detail

FERRODROP_API Advance Chebyshev::advance(const Dynamics& dynamics, double limit,
                                         StepHistory& history) const {
    if (detail::fields_are_stiff(dynamics, std::min(limit, max_step), history)) {
        return TrBdf2{tolerance, max_step}.advance(dynamics, limit, history);
    }
    detail::MeasuredRipples& ripples = history.ripples;
    const double finest = dynamics.finest();
    const auto rate = [&] { return rate_margin * ripples.speed.value_or(0) / finest; };
    if (++ripples.age > stale || !ripples.speed) {
        detail::measure(ripples, dynamics);
    }
    const double reach = detail::ChebyshevStages(detail::ChebyshevStages::most).reach();
    const detail::StepControl control{order + 1, tolerance, std::min(max_step, reach / rate()),
                                      small_move};
    int attempts = 0;
    return control.advance(dynamics, limit, history, [&](Advance& step) {
        if (++attempts == 2 && ripples.age > 2) {
            detail::measure(ripples, dynamics);
        }
        step.values =
            detail::ChebyshevStages::reaching(step.size * rate()).advance(dynamics, step.size);
        return detail::trapezoid_defect(dynamics, step);
    });
}

}  // namespace ferrodrop
#endif
