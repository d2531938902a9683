/// The direct sums in SIMD registers.
#pragma once

#include "ferrodrop/summation/blocks/direct.hpp"

namespace ferrodrop {

/// One target in each lane; every pair is visited twice, once for each direction.
struct SimdSum {
    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return detail::DirectSum(detail::pair_loops(kernel), sources, targets, false);
    }
};

/// One distance serves both directions of a pair; the kernel need not be symmetric. It is SimdSum
/// where the targets are not the sources, or where points coincide.
struct SymmetricSum {
    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return detail::DirectSum(detail::pair_loops(kernel), sources, targets, true);
    }
};

}  // namespace ferrodrop
