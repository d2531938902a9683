/// The summation that operators use unless they are given another.
#pragma once

#include <cmath>

#include "ferrodrop/summation/fast_sum.hpp"
#include "ferrodrop/summation/simd_sum.hpp"

namespace ferrodrop {

/// SymmetricSum for small clouds and FastSum for large ones, by size and tolerance.
struct DefaultSum {
    double tolerance = FastSum{}.tolerance;  ///< With 0, every sum is direct.

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        detail::require_tolerance(tolerance);
        return FastSum{is_large(sources, targets) ? tolerance : 0}.prepare(kernel, sources,
                                                                           targets);
    }

    /// The fast sum's cost for each source and each target is counted in pairs. A sum between two
    /// clouds is seldom repeated, so it also has to repay the skeletons.
    bool is_large(const Cloud& sources, const Cloud& targets) const {
        const double per_point =
            (sources.is(targets) ? 1 : 2) * (900 - 300 * std::log10(tolerance));
        return 1.0 * sources.size() * targets.size() >
               per_point * (sources.size() + targets.size());
    }
};

}  // namespace ferrodrop
