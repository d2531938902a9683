/// Diagonally implicit Runge-Kutta methods with error control. They are L-stable, so accuracy alone
/// limits their steps, and a settling drop takes ever longer ones.
#pragma once

#include <algorithm>
#include <array>
#include <iterator>
#include <limits>
#include <numeric>
#include <vector>

#include "ferrodrop/core/lagrange.hpp"
#include "ferrodrop/integrator/stage_solver.hpp"

namespace ferrodrop {
namespace detail {

/// The first stage is explicit, the others have `diagonal`, and the last is the solution.
/// Row s of `a` gives stage s + 1. `error` is the difference to the embedded method.
struct ImplicitTableau {
    /// The estimate of the error grows as this power of the step.
    int power;
    double diagonal;
    std::vector<std::vector<double>> a;
    std::vector<double> error;
    /// It stays bounded however stiff the step is.
    std::vector<PathWeight> path;
    /// How often the guess of a stage is relaxed. The relaxation damps the long waves of a slender
    /// drop too, and each pass restores more of them.
    int passes = 1;
};

struct ImplicitSettings {
    double tolerance, max_step, small_move;
    ErrorNorm norm;
};

FERRODROP_API Advance implicit_step(const ImplicitTableau& tableau,
                                    const ImplicitSettings& settings, const Dynamics& dynamics,
                                    double limit, StepHistory& history);

}  // namespace detail

/// Order 2: a trapezoidal stage and a backward difference (Bank and others, 1985).
struct TrBdf2 {
    static constexpr int order = 2;
    static constexpr bool carries_fields = true;
    static constexpr bool knows_ranks = true;
    /// A single node may err by this many times the tolerance. Remeshing leaves ripples of that
    /// height, which die within a step and need not be followed.
    static constexpr double single_node = 50;

    /// The root-mean-square error allowed in one step, as a fraction of the node spacing.
    double tolerance = 5e-4;
    double max_step = std::numeric_limits<double>::infinity();

    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    FERRODROP_API Advance advance(const Dynamics& dynamics, double limit,
                                  StepHistory& history) const;

    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        return detail::step_by_advance(*this, motion, limit, memory);
    }
};

/// Order 4, with five implicit stages: the implicit half of ARK4(3)6L (Kennedy and Carpenter,
/// 2003).
struct KennedyCarpenter {
    static constexpr int order = 4;
    static constexpr bool carries_fields = true;
    static constexpr bool knows_ranks = true;

    /// The error along the normal allowed in one step, as a length.
    double tolerance = 1e-6;
    double max_step = std::numeric_limits<double>::infinity();
    /// Takes the place of a smaller tolerance while a tip is at its cut-off, which errs more.
    double tip_tolerance = 0;

    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    FERRODROP_API Advance advance(const Dynamics& dynamics, double limit,
                                  StepHistory& history) const;

    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        return detail::step_by_advance(*this, motion, limit, memory);
    }

private:
    /// A feature that is this many times finer than the coarsest hardly affects the whole, and may
    /// err more as its area shrinks, but never by more than `roughest` node spacings.
    static constexpr double small_feature = 8, roughest = 0.05;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop {
namespace detail {

/// The stages of one step.
class ImplicitStages {
public:
    ImplicitStages(const ImplicitTableau& tableau, const Dynamics& dynamics, double size,
                   const ErrorNorm& norm, double allowed)
        : tableau_(tableau),
          dynamics_(dynamics),
          size_(size),
          solver_(dynamics, tableau.diagonal * size, norm, allowed),
          stages_{{0, dynamics.values, dynamics.rates}} {}

    /// False if a stage does not converge.
    bool solve() {
        for (const std::vector<double>& row : tableau_.a) {
            const double fraction = std::accumulate(row.begin(), row.end(), tableau_.diagonal);
            const Scalars known = dynamics_.values + sum(row);
            const bool last = &row == &tableau_.a.back();
            auto found = solver_.solve(known, guess(known, fraction),
                                       dynamics_.time + (last ? 1 : fraction) * size_, last);
            if (!found) {
                return false;
            }
            Scalars rates = (*found - known) / (tableau_.diagonal * size_);
            stages_.push_back({fraction, std::move(*found), std::move(rates)});
        }
        return true;
    }

    const Scalars& values() const { return stages_.back().values; }

    Path path() const {
        std::vector<Scalars> rates;
        std::ranges::transform(stages_, std::back_inserter(rates), &Stage::rates);
        return path_through(dynamics_.values, size_, std::move(rates), tableau_.path);
    }

    /// In units of what is allowed. Stiff ripples are damped as in the stages (Hosea and Shampine,
    /// 1996). A stiff field follows the shape, and magnifies what the stages leave of its error.
    /// That dies at once, and is damped twice (Hairer and Wanner, 1996), but a true jump still
    /// shows.
    double error() const {
        const Scalars once = solver_.damped(sum(tableau_.error));
        if (dynamics_.field_rate == 0) {
            return solver_.measure(once);
        }
        const Scalars twice = dynamics_.field_relaxation(tableau_.diagonal * size_)(once);
        return std::max(solver_.measure(twice), solver_.measure(once) / TrBdf2::single_node);
    }

private:
    struct Stage {
        double fraction;
        Scalars values;
        Scalars rates;
    };

    Scalars sum(const std::vector<double>& weights) const {
        Scalars total = Scalars::Zero(dynamics_.values.size());
        for (std::size_t s = 0; s < weights.size(); ++s) {
            total += size_ * weights[s] * stages_[s].rates;
        }
        return total;
    }

    /// The earlier rates predict the slow motion best, and the earlier values the stiff
    /// ripples. Both are interpolated through three stages that lie far apart, which
    /// magnifies their errors least.
    Scalars guess(const Scalars& known, double fraction) const {
        const Stage& furthest = *std::ranges::max_element(stages_, {}, &Stage::fraction);
        const Stage& middle = *std::ranges::min_element(
            stages_.begin() + (stages_.size() > 2 ? 1 : 0), stages_.end(), {},
            [&](const Stage& stage) { return std::abs(stage.fraction - furthest.fraction / 2); });
        std::vector<const Stage*> chosen{stages_.data(), &middle, &furthest};
        std::ranges::sort(chosen);
        chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
        Scalars by_values = Scalars::Zero(known.size());
        Scalars by_rates = known;
        std::vector<double> fractions;
        std::ranges::transform(chosen, std::back_inserter(fractions), &Stage::fraction);
        const std::vector<double> shares = lagrange_weights(fractions, fraction);
        for (std::size_t k = 0; k < chosen.size(); ++k) {
            by_values += shares[k] * chosen[k]->values;
            by_rates += shares[k] * tableau_.diagonal * size_ * chosen[k]->rates;
        }
        for (int pass = 0; pass < tableau_.passes; ++pass) {
            by_values += solver_.relaxed(by_rates - by_values);
        }
        return by_values;
    }

    const ImplicitTableau& tableau_;
    const Dynamics& dynamics_;
    double size_;
    StageSolver solver_;
    std::vector<Stage> stages_;
};

FERRODROP_API Advance implicit_step(const ImplicitTableau& tableau,
                                    const ImplicitSettings& settings, const Dynamics& dynamics,
                                    double limit, StepHistory& history) {
    const StepControl control{tableau.power, settings.tolerance, settings.max_step,
                              settings.small_move};
    return control.advance(
        dynamics, std::max(limit, dynamics.horizon), history, [&](Advance& step) {
            step.values = dynamics.values + step.size * dynamics.rates;
            const double allowed = control.allowed(dynamics, step);
            ImplicitStages stages(tableau, dynamics, step.size, settings.norm, allowed);
            if (!stages.solve()) {
                // The error at which the step is tried again at about half its size.
                return allowed * std::pow(1.6, tableau.power);
            }
            step.values = stages.values();
            step.path = stages.path();
            return allowed * stages.error();
        });
}

}  // namespace detail

FERRODROP_API Advance TrBdf2::advance(const Dynamics& dynamics, double limit,
                                      StepHistory& history) const {
    constexpr double d = 1 - std::numbers::sqrt2 / 2;
    constexpr double w = std::numbers::sqrt2 / 4;
    // The parabola through the three stages.
    constexpr double e = 1 / (1 - 2 * d);
    constexpr detail::PathWeight early{e * (0.5 - 2 * d * w), e * (w - 0.5)};
    static const detail::ImplicitTableau tableau{3,
                                                 d,
                                                 {{d}, {w, w}},
                                                 {(4 * w - 1) / 3, -1.0 / 3, 2 * d / 3},
                                                 {early, early, {-2 * d * d * e, d * e}},
                                                 3};
    // A tip at its cut-off or a contact errs far more than any small move, and its noise would keep
    // steps short.
    const double small_move = dynamics.at_cutoff || dynamics.in_contact ? 0.005 : 0.05;
    return detail::implicit_step(tableau,
                                 {tolerance, max_step, small_move, {dynamics.spacing, single_node}},
                                 dynamics, limit, history);
}

FERRODROP_API Advance KennedyCarpenter::advance(const Dynamics& dynamics, double limit,
                                                StepHistory& history) const {
    constexpr std::array last{82889.0 / 524892, 0.0, 15625.0 / 83664, 69875.0 / 102672,
                              -2260.0 / 8211};
    static const detail::ImplicitTableau tableau{
        order,
        0.25,
        {{0.25},
         {8611.0 / 62500, -1743.0 / 31250},
         {5012029.0 / 34652500, -654441.0 / 2922500, 174375.0 / 388108},
         {15267082809.0 / 155376265600, -71443401.0 / 120774400, 730878875.0 / 902184768,
          2285395.0 / 8070912},
         {last.begin(), last.end()}},
        {last[0] - 4586570599.0 / 29645900160, 0, last[2] - 178811875.0 / 945068544,
         last[3] - 814220225.0 / 1159782912, last[4] + 3700637.0 / 11593932,
         0.25 - 61727.0 / 225920},
        {{6943876665148.0 / 7220017795957, -54480133.0 / 30881146, 6818779379841.0 / 7100303317025},
         {},
         {7640104374378.0 / 9702883013639, -11436875.0 / 14766696,
          2173542590792.0 / 12501825683035},
         {-20649996744609.0 / 7521556579894, 174696575.0 / 18121608,
          -31592104683404.0 / 5083833661969},
         {8854892464581.0 / 2390941311638, -12120380.0 / 966161, 61146701046299.0 / 7138195549469},
         {-11397109935349.0 / 6675773540249, 3843.0 / 706, -17219254887155.0 / 4939391667607}}};
    const double wanted = dynamics.at_cutoff ? std::max(tolerance, tip_tolerance) : tolerance;
    const double coarsest = dynamics.team.largest(dynamics.spacing.maxCoeff());
    const Scalars lengths = detail::tabulate(dynamics.spacing.size(), [&](Index i) {
        const double h = dynamics.spacing[i];
        return std::min(std::max(1.0, std::pow(coarsest / (small_feature * h), 2)),
                        roughest * h / wanted);
    });
    return detail::implicit_step(tableau, {wanted, max_step, 0, {lengths}}, dynamics, limit,
                                 history);
}

}  // namespace ferrodrop
#endif
