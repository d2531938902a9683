/// A kernel-independent fast multipole method. Far clusters meet through skeletons, a few of their
/// own points, so it needs nothing of a kernel but its values.
#pragma once

#include "ferrodrop/summation/blocks/direct.hpp"

namespace ferrodrop {
namespace detail {

inline void require_tolerance(double tolerance) {
    if (!(tolerance >= 0 && tolerance < 1)) {
        throw InputError(text(
            "the tolerance of a summation must be at least 0 and below 1, but is ", tolerance));
    }
}

FERRODROP_API PairSum fast_sum(const PairLoops& loops, const Cloud& sources, const Cloud& targets,
                               double tolerance);

}  // namespace detail

/// Costs O(N), and is linear in the strengths to rounding error, so GMRES converges beyond the
/// tolerance. `prepare` measures the error against the direct sum at a sample of targets, and
/// sums directly if the tolerance cannot be met, as for a kernel with a cut-off radius.
struct FastSum {
    /// The error in the 2-norm over all targets, relative to the sum of strengths that do not
    /// cancel by design.
    double tolerance = 1e-6;

    template <Kernel K>
    PairSum prepare(const K& kernel, const Cloud& sources, const Cloud& targets) const {
        detail::require_tolerance(tolerance);
        return detail::fast_sum(detail::pair_loops(kernel), sources, targets, tolerance);
    }
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(TRIANGLES)
#include "ferrodrop/summation/fast/find_multipole.hpp"

namespace ferrodrop::detail {

FERRODROP_API PairSum fast_sum(const PairLoops& loops, const Cloud& sources, const Cloud& targets,
                               double tolerance) {
    if (const auto multipole = find_multipole(loops, sources, targets, tolerance)) {
        return [multipole](const Table& strengths) { return (*multipole)(strengths); };
    }
    return DirectSum(loops, sources, targets, true);
}

}  // namespace ferrodrop::detail
#endif
