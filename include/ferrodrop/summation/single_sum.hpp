/// The symmetric sum in single precision, with twice as many pairs in a register.
#pragma once

#include "ferrodrop/summation/simd_sum.hpp"

namespace ferrodrop {

/// Its relative error is a few times 1e-7, also on graded clouds and far from the origin, because
/// each position is kept as two floats. Sums beyond the range of a float are done in double.
struct SingleSum {
    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return detail::DirectSum(detail::pair_loops<float>(kernel), sources, targets, true);
    }
};

/// Double precision, except in the inner iterations of a solver, whose residuals are then refined.
struct MixedSum : SymmetricSum {
    SingleSum rough() const { return {}; }
};

}  // namespace ferrodrop
