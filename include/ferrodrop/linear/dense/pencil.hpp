/// The solutions of a x = value b x, for symmetric matrices of which b is positive definite.
#pragma once

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

struct PencilModes {
    FERRODROP_API PencilModes(const Table& a, const Table& b);

    /// In rising order, with their vectors as columns. Each has x' b x = 1.
    Scalars values;
    Table vectors;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(DENSE)
namespace ferrodrop::detail {

FERRODROP_API PencilModes::PencilModes(const Table& a, const Table& b) {
    const Eigen::GeneralizedSelfAdjointEigenSolver<Table> eigen(a, b);
    values = eigen.eigenvalues();
    vectors = eigen.eigenvectors();
}

}  // namespace ferrodrop::detail
#endif
