/// The symmetric sum in single precision, with twice as many pairs in a register.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/summation/simd_sum.hpp"

namespace ferrodrop {

/// Its relative error is a few times 1e-7, also on graded clouds and far from the origin, because
/// each position is kept as two floats. Sums beyond the range of a float are done in double.
struct SingleSum {
    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        return with_fallback(detail::pair_loops<float>(kernel), sources, targets,
                             SymmetricSum{}.prepare(kernel, sources, targets));
    }

private:
    static PairSum with_fallback(const detail::PairLoops<float>& loops, const Cloud& sources,
                                 const Cloud& targets, const PairSum& in_double) {
        if (sources.size() == 0 || targets.size() == 0) {
            return in_double;
        }
        const Vec3 centre = sources.positions().colwise().mean();
        const auto reach = [&centre](const Cloud& cloud) {
            return (cloud.positions().rowwise() - centre.transpose()).cwiseAbs().maxCoeff();
        };
        // Outside this range, powers of the distance could underflow unnoticed.
        const double extent = std::max(reach(sources), reach(targets));
        if (!(extent > 1e-4 && extent < 1e4)) {
            return in_double;
        }
        const detail::DirectSum<float> in_single(loops, sources, targets, true, centre);
        return [in_single, in_double](const Table& strengths) {
            const double largest = strengths.size() == 0 ? 0 : strengths.cwiseAbs().maxCoeff();
            const double scale = std::isnormal(largest) ? std::ldexp(1, std::ilogb(largest)) : 1;
            Table values = scale * in_single(strengths / scale);
            return std::isfinite(values.sum()) ? values : in_double(strengths);
        };
    }
};

/// Double precision, except in the inner iterations of a solver, whose residuals are then refined.
struct MixedSum : SymmetricSum {
    SingleSum rough() const { return {}; }
};

}  // namespace ferrodrop
