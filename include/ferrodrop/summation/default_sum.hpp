/// The summation that operators use unless they are given another.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/summation/fast_sum.hpp"
#include "ferrodrop/summation/simd_sum.hpp"

namespace ferrodrop {

namespace detail {

/// The tolerance if the fast sum pays, else 0. Its cost for each source and each target is counted
/// in pairs. Between two clouds the sum is seldom repeated, but no distance serves two pairs.
inline double paying_tolerance(double tolerance, const Cloud& sources, const Cloud& targets,
                               bool single = false) {
    require_tolerance(tolerance);
    const bool mutual = sources.is(targets);
    // Skeletons gain nothing from single precision.
    const double per_point = (mutual && single ? 2.5 : 1) * (900 - 300 * std::log10(tolerance));
    // Small bodies need few skeletons.
    const double gain = mutual && is_crowd(sources) ? 3 : 1;
    const double pairs = gain * sources.size() * targets.size();
    return pairs > per_point * (sources.size() + targets.size()) ? tolerance : 0;
}

}  // namespace detail

/// SymmetricSum for small clouds and FastSum for large ones, by size and tolerance.
struct DefaultSum {
    double tolerance = FastSum{}.tolerance;  ///< With 0, every sum is direct.

    /// If not 0, the tolerance for the images of drops in a wall, and for many small drops. Each
    /// meets itself directly, so it applies only to what they do to each other.
    double between_drops = 0;

    /// Whether a kernel that declares `single_precision` is summed as by SingleSum.
    bool single = false;

    bool operator==(const DefaultSum&) const = default;

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return detail::fast_sum(
            loops_of(kernel), sources, targets,
            detail::paying_tolerance(tolerance_for(sources), sources, targets, single));
    }

    template <Kernel K>
    detail::PairLoops loops_of(const K& kernel) const {
        if constexpr (detail::InSinglePrecision<K>) {
            if (single) {
                return detail::pair_loops<float>(kernel);
            }
        }
        return detail::pair_loops(kernel);
    }

    double tolerance_for(const Cloud& sources) const {
        return between_drops > 0 && detail::is_crowd(sources) ? between_drops : tolerance;
    }

    /// On a lattice a drop meets itself through the waves too.
    double tolerance_on_lattice() const {
        return between_drops > 0 ? between_drops / 5 : tolerance;
    }
};

namespace detail {

/// The summation for the images of drops, which act as other drops do.
template <Summation S>
S for_images(const S& summation) {
    return summation;
}
inline DefaultSum for_images(DefaultSum summation) {
    summation.tolerance = std::max(summation.tolerance, summation.between_drops);
    return summation;
}

}  // namespace detail
}  // namespace ferrodrop
