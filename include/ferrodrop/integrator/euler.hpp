/// Euler's method, x + v dt, with a rule for dt.
#pragma once

#include <algorithm>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/integrator/integrator.hpp"

namespace ferrodrop {

template <class R>
concept StepRule = std::copy_constructible<R> && requires(const R& rule, const Motion& motion) {
    { rule(motion) } -> std::convertible_to<double>;
};

/// The paper's rule: min(7.4 shortest edge/|k|, a twentieth of the field's period, 0.07).
struct CurvatureStep {
    double factor = 7.4;
    double max_step = 0.07;

    double operator()(const Motion& motion) const {
        const double rate = motion.curvature.cwiseQuotient(motion.spacing).maxCoeff() / factor;
        return 1 / std::max({rate, motion.frequency / (0.05 * 2 * pi), 1 / max_step});
    }
};

struct FixedStep {
    double size = 0.01;

    double operator()(const Motion& /*motion*/) const { return size; }
};

template <StepRule Rule = CurvatureStep>
struct Euler {
    static constexpr int order = 1;
    static constexpr bool carries_fields = true;
    static constexpr bool knows_ranks = true;
    Rule rule{};

    Advance advance(const Dynamics& dynamics, double limit, StepHistory& /*history*/) const {
        const double wanted = dynamics.team.least(rule(detail::as_motion(dynamics)));
        detail::require_positive(wanted, "the time step");
        // Rounding in the sum of the steps must not leave a sliver before the limit.
        const double size = limit <= wanted * (1 + 1e-9) ? limit : wanted;
        const Scalars shift = size * dynamics.rates;
        // Fields that decay within the step are taken implicitly.
        const bool stiff = size * dynamics.field_rate > 1;
        return {dynamics.values + (stiff ? dynamics.field_relaxation(size)(shift) : shift), size};
    }

    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        return detail::step_by_advance(*this, motion, limit, memory);
    }
};

Euler() -> Euler<>;
template <StepRule Rule>
Euler(Rule) -> Euler<Rule>;

}  // namespace ferrodrop
