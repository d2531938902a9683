/// Matrix products that give the same bits on any number of threads. They go column by column,
/// since Eigen would spread a whole product over threads and so change its rounding.
#pragma once

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

FERRODROP_API Table product(const Eigen::Ref<const Table>& a, const Eigen::Ref<const Table>& b);

/// a^T b
FERRODROP_API Table overlaps(const Eigen::Ref<const Table>& a, const Eigen::Ref<const Table>& b);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API Table product(const Eigen::Ref<const Table>& a, const Eigen::Ref<const Table>& b) {
    Table result(a.rows(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        result.col(j).noalias() = a * b.col(j);
    }
    return result;
}

FERRODROP_API Table overlaps(const Eigen::Ref<const Table>& a, const Eigen::Ref<const Table>& b) {
    Table result(a.cols(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        result.col(j).noalias() = a.transpose() * b.col(j);
    }
    return result;
}

}  // namespace ferrodrop::detail
#endif
