/// The system (A^T A + a diagonal ridge) x = b of a tall matrix, factored once.
#pragma once

#include <functional>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop::detail {

class NormalEquations {
public:
    NormalEquations() = default;
    /// `rows(k)` gives the rows of A in so many blocks.
    /// @throws ConvergenceError if the matrix is not finite, or the ridge is lost in rounding.
    FERRODROP_API NormalEquations(const Scalars& ridge, Index blocks,
                                  const std::function<const Table&(Index)>& rows);

    FERRODROP_API Scalars solve(Scalars b) const;

private:
    /// Cholesky's factor.
    Table lower_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

// Unlike a general product, none of these is spread over threads, which would change its rounding.
FERRODROP_API NormalEquations::NormalEquations(const Scalars& ridge, Index blocks,
                                               const std::function<const Table&(Index)>& rows)
    : lower_(ridge.asDiagonal()) {
    for (Index k = 0; k < blocks; ++k) {
        lower_.selfadjointView<Eigen::Lower>().rankUpdate(rows(k).transpose());
    }
    if (!all_finite(lower_) || Eigen::LLT<Eigen::Ref<Table>>(lower_).info() != Eigen::Success) {
        throw ConvergenceError("a system of normal equations is singular or not finite");
    }
}

FERRODROP_API Scalars NormalEquations::solve(Scalars b) const {
    lower_.triangularView<Eigen::Lower>().solveInPlace(b);
    lower_.transpose().triangularView<Eigen::Upper>().solveInPlace(b);
    return b;
}

}  // namespace ferrodrop::detail
#endif
