/// Embedded Runge-Kutta pairs with error control. Only the error along the normal counts, since
/// sliding does not change the shape, and it is measured in units of the local node spacing.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/integrator/integrator.hpp"

namespace ferrodrop {

/// Row s of `a` gives stage s + 1. The last row is the solution, so the last stage is the next
/// step's first. `error` is the difference to the weights of the embedded lower order.
template <class T>
concept Tableau = requires {
    { T::order } -> std::convertible_to<int>;
    { T::tolerance } -> std::convertible_to<double>;
    requires T::error.size() == T::a.size() + 1;
};

namespace detail {

struct BogackiShampineTableau {
    static constexpr int order = 3;
    static constexpr double tolerance = 1e-3;
    static constexpr std::array<std::array<double, 3>, 3> a{
        {{1.0 / 2}, {0, 3.0 / 4}, {2.0 / 9, 1.0 / 3, 4.0 / 9}}};
    static constexpr std::array error{-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8};
};

struct DormandPrinceTableau {
    static constexpr int order = 5;
    static constexpr double tolerance = 1e-6;
    static constexpr std::array<std::array<double, 6>, 6> a{
        {{1.0 / 5},
         {3.0 / 40, 9.0 / 40},
         {44.0 / 45, -56.0 / 15, 32.0 / 9},
         {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
         {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
         {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}}};
    static constexpr std::array error{71.0 / 57600,      0.0,        -71.0 / 16695, 71.0 / 1920,
                                      -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
};

}  // namespace detail

template <Tableau T>
struct RungeKutta {
    static constexpr int order = T::order;
    /// The error allowed in one step, as a fraction of the node spacing.
    double tolerance = T::tolerance;
    double max_step = std::numeric_limits<double>::infinity();

    /// A trial step that meets NaN, a folded mesh or a failed solve is tried again shorter.
    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        detail::require_positive(tolerance, "the tolerance of the time step");
        detail::require_positive(std::min(max_step, 1.0), "the largest time step");
        double wanted = memory.size() == 2 ? memory[0] : first_size(motion);
        const double previous_error = memory.size() == 2 ? memory[1] : 1;
        // A step that spans a period could see the same field at each stage.
        wanted = std::min({wanted, max_step, 0.1 * 2 * pi / motion.frequency});
        std::string cause;
        for (int attempt = 0, failures = 0; attempt < 30 && failures < 8; ++attempt) {
            const double parts = std::ceil(limit / wanted * (1 - 1e-9));
            const double size = parts <= 1 ? limit : (parts <= 4 ? limit / parts : wanted);
            try {
                Step result{{}, size};
                const double error = std::max(trial(motion, result), 1e-6);
                if (error <= 1) {
                    // The previous error damps the swings of a step that stability limits.
                    const double growth =
                        0.9 * std::pow(error, -0.7 / order) * std::pow(previous_error, 0.4 / order);
                    // A step that was cut short to land says little about the next one.
                    const bool cut_short = size < 0.5 * wanted;
                    memory = {cut_short ? wanted
                                        : size * std::clamp(growth, 0.3, attempt == 0 ? 3.0 : 1.0),
                              cut_short ? previous_error : std::max(error, 1e-2)};
                    return result;
                }
                cause = "its error stays above the tolerance";
                wanted = size * std::max(0.2, 0.8 * std::pow(error, -1.0 / order));
            } catch (const RunError& failure) {
                cause = failure.what();
                wanted = size / 5;
                ++failures;
            }
        }
        throw ConvergenceError(detail::text("no time step down to ", wanted,
                                            " succeeds at t = ", motion.time, ": ", cause));
    }

private:
    /// Within the stability limit at any viscosity, and a small fraction of a spacing per step.
    static double first_size(const Motion& motion) {
        const double speed = dots(motion.velocity, motion.normals).cwiseAbs().maxCoeff();
        return motion.spacing.minCoeff() / std::max(1.0, 4 * speed);
    }

    /// Fills in the positions and returns the error over the tolerance.
    double trial(const Motion& motion, Step& step) const {
        std::vector<Vectors> slopes{motion.velocity};
        for (const auto& row : T::a) {
            double fraction = 0;
            step.positions = motion.positions;
            for (std::size_t s = 0; s < slopes.size(); ++s) {
                step.positions += step.size * row[s] * slopes[s];
                fraction += row[s];
            }
            slopes.push_back(
                motion.velocity_at(step.positions, motion.time + fraction * step.size));
            if (!slopes.back().allFinite()) {
                throw ConvergenceError("the velocity is NaN or infinite");
            }
        }
        Vectors error = Vectors::Zero(motion.positions.rows(), 3);
        for (std::size_t s = 0; s < slopes.size(); ++s) {
            error += step.size * T::error[s] * slopes[s];
        }
        return dots(error, motion.normals).cwiseAbs().cwiseQuotient(motion.spacing).maxCoeff() /
               tolerance;
    }
};

/// Order 3 with three evaluations a step: the default for triangles.
using BogackiShampine = RungeKutta<detail::BogackiShampineTableau>;
/// Order 5 with six evaluations a step, for tight tolerances.
using DormandPrince = RungeKutta<detail::DormandPrinceTableau>;

}  // namespace ferrodrop
