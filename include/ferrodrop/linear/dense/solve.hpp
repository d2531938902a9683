/// Small dense systems. Eigen's decompositions are slow to compile, so each has one plain function.
#pragma once

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

/// A solution of a x = b, also if a is singular.
FERRODROP_API Table solve_dense(const Table& a, const Table& b);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(DENSE)
namespace ferrodrop::detail {

FERRODROP_API Table solve_dense(const Table& a, const Table& b) {
    return Eigen::FullPivLU<Table>(a).solve(b);
}

}  // namespace ferrodrop::detail
#endif
