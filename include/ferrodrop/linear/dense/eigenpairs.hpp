/// The eigenvalues and eigenvectors of a small real matrix.
#pragma once

#include <algorithm>
#include <complex>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop::detail {

struct Eigenpair {
    std::complex<double> value;
    /// The real part of the vector, and its imaginary part if it has one.
    Table vector;
};

/// The largest real part first. Of a conjugate pair it gives the one with a positive imaginary
/// part.
FERRODROP_API std::vector<Eigenpair> eigenpairs(const Table& matrix);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(DENSE)
namespace ferrodrop::detail {

FERRODROP_API std::vector<Eigenpair> eigenpairs(const Table& matrix) {
    const Eigen::EigenSolver<Table> eigen(matrix);
    if (eigen.info() != Eigen::Success) {
        throw ConvergenceError("the eigenvalues of a matrix did not converge");
    }
    std::vector<Eigenpair> pairs;
    for (Index k = 0; k < matrix.rows(); k += pairs.back().vector.cols()) {
        const std::complex<double> value = eigen.eigenvalues()[k];
        pairs.push_back(
            {value, eigen.pseudoEigenvectors().middleCols(k, value.imag() != 0 ? 2 : 1)});
    }
    std::ranges::sort(pairs, {}, [](const Eigenpair& pair) { return -pair.value.real(); });
    return pairs;
}

}  // namespace ferrodrop::detail
#endif
