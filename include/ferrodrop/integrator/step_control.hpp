/// What error-controlled integrators share: landing on a limit, and trying again after a failure.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/integrator/integrator.hpp"

namespace ferrodrop::detail {

inline Scalars finite_rates(const Dynamics& dynamics, const Scalars& values, double time) {
    Scalars rates = dynamics.rates_at(values, time);
    if (!all_finite(rates)) {
        throw ConvergenceError("the velocity is NaN or infinite");
    }
    return rates;
}

inline Scalars shape_error(const Dynamics& dynamics, const Scalars& error) {
    return dynamics.sizes(error).cwiseAbs();
}

/// The same with the sliding of the nodes.
inline Scalars whole_shifts(const Dynamics& dynamics, const Scalars& change) {
    Scalars shifts = shape_error(dynamics, change);
    for (Index i = 0; i < dynamics.nodes(); ++i) {
        shifts[i] = dynamics.shift_of(change, i).norm();
    }
    return shifts;
}

/// The largest of lengths at the nodes, in units of their spacings.
inline double in_spacings(const Dynamics& dynamics, const Scalars& lengths) {
    return dynamics.team.largest(tabulate(lengths.size(), [&](Index i) {
                                     return lengths[i] / dynamics.spacing[i];
                                 }).maxCoeff());
}

/// Of errors in units of the spacings: their root mean square as lengths over the area, in units of
/// that of the spacings, or the largest over `single_node` if that is more. Each drop is
/// taken at the size of the largest, so that a small one is held to its own.
inline double mean_or_worst(const Dynamics& dynamics, const Scalars& errors, double single_node) {
    double squares = 0;
    double scale = 0;
    for (Index i = 0; i < errors.size(); ++i) {
        const double length =
            dynamics.spacing[i] / (i < dynamics.drop_size.size() ? dynamics.drop_size[i] : 1);
        const double area = dynamics.counts(i) * length * length;
        squares += area * area * errors[i] * errors[i];
        scale += area * area;
    }
    const Packet sums = dynamics.team.totals({squares, scale});
    return std::max(std::sqrt(sums[0] / sums[1]),
                    dynamics.team.largest(errors.maxCoeff()) / single_node);
}

inline double fastest_change(const Dynamics& dynamics) {
    return dynamics.team.largest(shape_error(dynamics, dynamics.rates).maxCoeff());
}

/// Well within the stability limit, and a small fraction of a spacing.
inline double first_step_size(const Dynamics& dynamics) {
    return dynamics.finest() / std::max({std::clamp(20 * dynamics.ripple_speed, 1e-12, 1.0),
                                         4 * fastest_change(dynamics)});
}

/// A step that spans a period could see the same field at each stage.
inline double longest_step(const Dynamics& dynamics) {
    return std::min(dynamics.longest, 0.1 * 2 * pi / std::max(dynamics.timing.frequency, 1e-12));
}

inline double next_size(const Dynamics& dynamics, const StepHistory& history) {
    return history.next_size ? *history.next_size : first_step_size(dynamics);
}

/// That of the finest ripples, of the fields, or of the nodes in units of their spacings.
inline double natural_rate(const Dynamics& dynamics) {
    double rate = std::max(dynamics.timing.frequency, dynamics.turning_rate);
    for (Index i = 0; i < dynamics.nodes(); ++i) {
        const double speed = dynamics.shift_of(dynamics.rates, i).norm();
        rate = std::max(rate, std::max(dynamics.ripple_speed, speed) / dynamics.spacing[i]);
    }
    return dynamics.team.largest(rate);
}

/// Whether carried fields decay too fast for the next step to be explicit.
inline bool fields_are_stiff(const Dynamics& dynamics, double limit, const StepHistory& history) {
    if (dynamics.field_rate == 0) {
        return false;
    }
    const double wanted = next_size(dynamics, history);
    return dynamics.field_rate * std::min({wanted, limit, longest_step(dynamics)}) > 1.9;
}

/// The coefficients of s, s^2, s^3 and s^4 in the weight that a stage has at the share s of a step.
using PathWeight = std::array<double, 4>;

/// The weights must outlive it.
inline Path path_through(Scalars start, double size, std::vector<Scalars> rates,
                         std::span<const PathWeight> weights) {
    return [start = std::move(start), size, rates = std::move(rates), weights](double s) {
        Scalars values = start;
        for (std::size_t stage = 0; stage < rates.size(); ++stage) {
            const auto& [a, b, c, d] = weights[stage];
            values += size * s * (a + s * (b + s * (c + s * d))) * rates[stage];
        }
        return values;
    };
}

/// Chooses step sizes for an error that grows as size^power.
struct StepControl {
    int power;
    double tolerance;
    double max_step;
    /// A step that moves the shape by fewer spacings than this gets a share of the tolerance, down
    /// to a hundredth, so that small deformations decay and grow at the right rate too.
    double small_move;

    /// trial(step) fills in the values for step.size and returns the error. One that meets NaN,
    /// a folded mesh or a failed solve is tried again shorter.
    /// @throws ConvergenceError, with the last cause, if no size succeeds.
    template <std::invocable<Advance&> Trial>
    Advance advance(const Dynamics& dynamics, double limit, StepHistory& history,
                    const Trial& trial) const {
        require_positive(tolerance, "the tolerance of the time step");
        require_positive(std::min(max_step, 1.0), "the largest time step");
        double wanted = std::min({next_size(dynamics, history), max_step, longest_step(dynamics)});
        std::string cause;
        for (int attempt = 0, failures = 0; attempt < most_attempts && failures < most_failures;
             ++attempt) {
            const double parts = std::max(1.0, std::ceil(limit / wanted * (1 - 1e-9)));
            Advance result{{}, parts <= most_equal_parts ? limit / parts : wanted};
            try {
                const double absolute = dynamics.team.together([&] { return trial(result); });
                const double error = std::max(absolute / allowed(dynamics, result), 1e-6);
                if (error <= 1) {
                    // A step that was cut short to land says little about the next one.
                    history.next_size = wanted;
                    if (result.size >= 0.5 * wanted) {
                        history.next_size =
                            result.size * std::min(growth(error, history.last_error),
                                                   attempt == 0 ? fastest_growth : 1.0);
                        history.last_error = std::max(error, 1e-2);
                    }
                    result.tolerance = tolerance;
                    result.is_idle =
                        wanted < max_step && wanted * natural_rate(dynamics) <
                                                 idle_share * std::pow(tolerance, 1.0 / power);
                    return result;
                }
                cause = "its error stays above the tolerance";
                wanted =
                    result.size * std::max(1 / sharpest_cut, 0.8 * std::pow(error, -1.0 / power));
            } catch (const RunError& failure) {
                cause = failure.what();
                wanted = result.size / sharpest_cut;
                ++failures;
            }
            // Ever shorter steps must not creep up on a failure without naming it.
            if (wanted < 1e-11 * std::abs(dynamics.time)) {
                break;
            }
        }
        throw ConvergenceError(
            text("no time step down to ", wanted, " succeeds at t = ", dynamics.time, ": ", cause));
    }

    double allowed(const Dynamics& dynamics, const Advance& step) const {
        const double moved =
            in_spacings(dynamics, shape_error(dynamics, step.values - dynamics.values));
        // A field that relaxes long before the shape moves leaves no trace of its rate.
        const double rate = dynamics.field_rate > 0 ? natural_rate(dynamics) : 0;
        const bool is_instant = dynamics.field_rate > 1e3 * rate && step.size * rate < 1e-2;
        return moved >= small_move || is_instant ? tolerance
                                                 : tolerance * std::max(moved / small_move, 0.01);
    }

private:
    static constexpr int most_attempts = 30;
    /// Of the attempts, those that may end in an exception.
    static constexpr int most_failures = 8;
    /// This near to a limit, the way is cut into equal steps, so that the last is no sliver.
    static constexpr double most_equal_parts = 4;
    /// Of the step that the tolerance would allow at the natural rate.
    static constexpr double idle_share = 0.2;
    /// The share of the allowed error below which steps grow without delay.
    static constexpr double aim = 0.4;
    /// The factors by which one attempt may change the size.
    static constexpr double fastest_growth = 3, sharpest_cut = 5;

    /// The previous error damps the swings of a step that stability limits. Where both are small,
    /// that would only hold it back.
    double growth(double error, double previous) const {
        return std::max({0.3, 0.9 * std::pow(error, -0.7 / power) * std::pow(previous, 0.4 / power),
                         std::pow(aim / std::max(error, previous), 1.0 / power)});
    }
};

}  // namespace ferrodrop::detail
