/// Limits and unwrapping of sampled series.
#pragma once

#include <cmath>
#include <limits>
#include <span>
#include <string_view>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {
namespace detail {

inline void require_samples(std::span<const double> samples, std::size_t least,
                            std::string_view purpose) {
    if (samples.size() < least) {
        throw InputError(
            text(purpose, " needs at least ", least, " samples, but has ", samples.size()));
    }
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (!std::isfinite(samples[i])) {
            throw InputError(
                text(purpose, " needs finite samples, but sample ", i, " is ", samples[i]));
        }
    }
}

}  // namespace detail

/// Shanks's limit c − (c − b)²/((c − b) − (b − a)) from the last three of a series of equally
/// spaced samples. It is exact for a constant plus one decaying exponential. Throws
/// ConvergenceError if the steps do not shrink.
inline double shanks_limit(std::span<const double> samples) {
    detail::require_samples(samples, 3, "Shanks extrapolation");
    const auto last = samples.last<3>();
    const double before = last[1] - last[0];
    const double after = last[2] - last[1];
    const double rounding = 8 * std::numeric_limits<double>::epsilon() * std::abs(last[2]);
    if (std::abs(after) <= rounding) {
        return last[2];
    }
    if (std::abs(after) + rounding >= std::abs(before)) {
        throw ConvergenceError(detail::text("the series is not settling: its last steps are ",
                                            before, " and ", after, "; sample it for longer"));
    }
    return last[2] - after * (after / (after - before));
}

/// Makes the angle of an axis, defined modulo π, continuous from its first sample. A turn near π/2
/// could have gone either way, so one above `largest_turn` is an InputError; π/2 accepts all.
inline std::vector<double> unwrap_orientation(std::span<const double> angles,
                                              double largest_turn = 0.4 * pi) {
    detail::require_samples(angles, 0, "unwrapping");
    detail::require_positive(largest_turn, "largest_turn");
    std::vector<double> unwrapped(angles.begin(), angles.end());
    for (std::size_t i = 1; i < angles.size(); ++i) {
        const double turn = std::remainder(angles[i] - unwrapped[i - 1], pi);
        if (std::abs(turn) > largest_turn) {
            throw InputError(detail::text("the axis turns by ", turn, " before sample ", i,
                                          ", so its sense is unclear; sample more often or ",
                                          "raise largest_turn"));
        }
        unwrapped[i] += pi * std::round((unwrapped[i - 1] + turn - angles[i]) / pi);
    }
    return unwrapped;
}

}  // namespace ferrodrop
