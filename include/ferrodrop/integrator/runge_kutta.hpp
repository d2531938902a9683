/// Embedded Runge-Kutta pairs with error control.
#pragma once

#include <array>
#include <limits>
#include <utility>
#include <vector>

#include "ferrodrop/integrator/implicit.hpp"

namespace ferrodrop {

namespace detail {

/// Row s of `a` gives stage s + 1. The last row is the solution, so the last stage is the next
/// step's first. `error` is the difference to the weights of the embedded lower order, and `path`
/// is the method's continuous form.
template <class T>
concept Tableau = requires {
    { T::order } -> std::convertible_to<int>;
    { T::tolerance } -> std::convertible_to<double>;
    { T::small_move } -> std::convertible_to<double>;
    requires T::error.size() == T::a.size() + 1 && T::path.size() == T::error.size();
};

struct BogackiShampineTableau {
    static constexpr int order = 3;
    static constexpr double tolerance = 1e-3;
    static constexpr double small_move = 0.2;
    static constexpr std::array<std::array<double, 3>, 3> a{
        {{1.0 / 2}, {0, 3.0 / 4}, {2.0 / 9, 1.0 / 3, 4.0 / 9}}};
    static constexpr std::array error{-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8};
    static constexpr std::array<PathWeight, 4> path{
        {{1, -4.0 / 3, 5.0 / 9}, {0, 1, -2.0 / 3}, {0, 4.0 / 3, -8.0 / 9}, {0, -1, 1}}};
};

struct DormandPrinceTableau {
    static constexpr int order = 5;
    static constexpr double tolerance = 1e-6;
    static constexpr double small_move = 0;
    static constexpr std::array<std::array<double, 6>, 6> a{
        {{1.0 / 5},
         {3.0 / 40, 9.0 / 40},
         {44.0 / 45, -56.0 / 15, 32.0 / 9},
         {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
         {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
         {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}}};
    static constexpr std::array error{71.0 / 57600,      0.0,        -71.0 / 16695, 71.0 / 1920,
                                      -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
    /// Of order 4 (Shampine, 1986).
    static constexpr std::array<PathWeight, 7> path{
        {{1, -183.0 / 64, 37.0 / 12, -145.0 / 128},
         {},
         {0, 1500.0 / 371, -1000.0 / 159, 1000.0 / 371},
         {0, -125.0 / 32, 125.0 / 12, -375.0 / 64},
         {0, 9477.0 / 3392, -729.0 / 106, 25515.0 / 6784},
         {0, -11.0 / 7, 11.0 / 3, -55.0 / 28},
         {0, 3.0 / 2, -4, 5.0 / 2}}};
};

template <Tableau T>
struct RungeKutta {
    static constexpr int order = T::order;
    static constexpr bool carries_fields = true;
    static constexpr bool knows_ranks = true;
    /// The error along the normal allowed in one step, as a fraction of the local node spacing.
    double tolerance = T::tolerance;
    double max_step = std::numeric_limits<double>::infinity();

    /// While carried fields are stiff, it takes the implicit steps of KennedyCarpenter.
    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    Advance advance(const Dynamics& dynamics, double limit, StepHistory& history) const {
        limit = std::max(limit, dynamics.horizon);
        if (fields_are_stiff(dynamics, std::min(limit, max_step), history)) {
            return KennedyCarpenter{tolerance * dynamics.mean_of(dynamics.spacing), max_step}
                .advance(dynamics, limit, history);
        }
        return StepControl{order, tolerance, max_step, T::small_move}.advance(
            dynamics, limit, history, [&](Advance& step) { return trial(dynamics, step); });
    }

    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        return step_by_advance(*this, motion, limit, memory);
    }

private:
    static double trial(const Dynamics& dynamics, Advance& step) {
        std::vector<Scalars> slopes{dynamics.rates};
        for (const auto& row : T::a) {
            double fraction = 0;
            step.values = dynamics.values;
            for (std::size_t s = 0; s < slopes.size(); ++s) {
                step.values += step.size * row[s] * slopes[s];
                fraction += row[s];
            }
            slopes.push_back(
                finite_rates(dynamics, step.values, dynamics.time + fraction * step.size));
        }
        Scalars error = Scalars::Zero(dynamics.values.size());
        for (std::size_t s = 0; s < slopes.size(); ++s) {
            error += step.size * T::error[s] * slopes[s];
        }
        step.path = path_through(dynamics.values, step.size, std::move(slopes), T::path);
        return in_spacings(dynamics, shape_error(dynamics, error));
    }
};

}  // namespace detail

/// Order 3 with three evaluations a step.
using BogackiShampine = detail::RungeKutta<detail::BogackiShampineTableau>;
/// Order 5 with six evaluations a step, for tight tolerances.
using DormandPrince = detail::RungeKutta<detail::DormandPrinceTableau>;

#ifdef FERRODROP_COMPILED
FERRODROP_INSTANCE struct FERRODROP_API detail::RungeKutta<detail::BogackiShampineTableau>;
FERRODROP_INSTANCE struct FERRODROP_API detail::RungeKutta<detail::DormandPrinceTableau>;
#endif

}  // namespace ferrodrop
