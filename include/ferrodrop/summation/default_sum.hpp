/// The summation that operators use unless they are given another.
#pragma once

#include <cmath>

#include "ferrodrop/summation/fast_sum.hpp"
#include "ferrodrop/summation/simd_sum.hpp"

namespace ferrodrop {

namespace detail {

/// The tolerance if the fast sum pays, else 0. Its cost for each source and each target is counted
/// in pairs. A sum between two clouds is seldom repeated, so it also has to repay the skeletons.
inline double paying_tolerance(double tolerance, const Cloud& sources, const Cloud& targets) {
    require_tolerance(tolerance);
    const double per_point = (sources.is(targets) ? 1 : 2) * (900 - 300 * std::log10(tolerance));
    // Small bodies need few skeletons.
    const double gain = sources.is(targets) && is_crowd(sources) ? 3 : 1;
    const double pairs = gain * sources.size() * targets.size();
    return pairs > per_point * (sources.size() + targets.size()) ? tolerance : 0;
}

}  // namespace detail

/// SymmetricSum for small clouds and FastSum for large ones, by size and tolerance.
struct DefaultSum {
    double tolerance = FastSum{}.tolerance;  ///< With 0, every sum is direct.

    /// If not 0, the tolerance for many small drops. Each meets itself directly, so it applies only
    /// to what they do to each other.
    double between_drops = 0;

    bool operator==(const DefaultSum&) const = default;

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return FastSum{detail::paying_tolerance(tolerance_for(sources), sources, targets)}.prepare(
            kernel, sources, targets);
    }

    double tolerance_for(const Cloud& sources) const {
        return between_drops > 0 && detail::is_crowd(sources) ? between_drops : tolerance;
    }
};

}  // namespace ferrodrop
