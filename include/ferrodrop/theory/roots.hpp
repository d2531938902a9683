/// Searches in one variable. Functions are type-erased so that Boost's solvers compile once.
#pragma once

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "ferrodrop/core/errors.hpp"

namespace ferrodrop::detail {

using RealFunction = std::function<double(double)>;

/// The zero of f between two points where its signs differ. The variable is a logarithm of an
/// axis ratio, so the tolerance is absolute near zero.
inline double bracketed_root(const RealFunction& f, double low, double high) {
    const double f_low = f(low);
    const double f_high = f(high);
    if (!(f_low * f_high <= 0)) {
        throw ConvergenceError(text("no solution with an axis ratio between ", std::exp(low),
                                    " and ", std::exp(high), "; use a smaller mu or Bond number"));
    }
    const auto close = [](double a, double b) {
        return std::abs(a - b) <= 1e-15 * (0.1 + std::abs(a));
    };
    std::uintmax_t iterations = 500;  // more than its bisections alone would need
    const auto [a, b] =
        boost::math::tools::toms748_solve(f, low, high, f_low, f_high, close, iterations);
    return (a + b) / 2;
}

/// The minimum over u >= 0 that lies downhill from `from`, given a function with the sign of the
/// slope.
inline double minimum_below(const RealFunction& slope, double from) {
    const bool falls = slope(from) < 0;
    double step = falls ? 0.05 : -0.05;
    for (int round = 0; round < 40; ++round, step *= 1.3) {
        const double next = std::max(0.0, from + step);
        if ((slope(next) < 0) != falls) {
            return bracketed_root(slope, std::min(from, next), std::max(from, next));
        }
        if (next == 0) {
            return 0;
        }
        from = next;
    }
    throw ConvergenceError("the energy has no minimum within reach; use a smaller mu or Bm");
}

/// Where f, positive at both ends and with a single dip, is negative. Starting from the bottom of
/// the dip finds the interval however narrow it is.
inline std::optional<std::pair<double, double>> negative_interval(const RealFunction& f, double low,
                                                                  double high) {
    const double step = 0.25;
    double lowest = low + step;
    double least = f(lowest);
    for (int i = 2; low + (i + 1) * step < high; ++i) {
        if (const double value = f(low + i * step); value < least) {
            least = value;
            lowest = low + i * step;
        }
    }
    const auto [bottom, depth] =
        boost::math::tools::brent_find_minima(f, lowest - step, lowest + step, 24);
    if (depth >= 0) {
        return std::nullopt;
    }
    return std::pair{bracketed_root(f, low, bottom), bracketed_root(f, bottom, high)};
}

}  // namespace ferrodrop::detail
