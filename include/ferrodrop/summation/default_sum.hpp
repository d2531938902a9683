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
    const double pairs = 1.0 * sources.size() * targets.size();
    return pairs > per_point * (sources.size() + targets.size()) ? tolerance : 0;
}

}  // namespace detail

/// SymmetricSum for small clouds and FastSum for large ones, by size and tolerance.
struct DefaultSum {
    double tolerance = FastSum{}.tolerance;  ///< With 0, every sum is direct.

    bool operator==(const DefaultSum&) const = default;

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return FastSum{detail::paying_tolerance(tolerance, sources, targets)}.prepare(
            kernel, sources, targets);
    }
};

}  // namespace ferrodrop
