/// Forms the matrix and factors it, as the paper does: N^3 work, to check GMRES against.
#pragma once

#include <algorithm>

#include "ferrodrop/linear/solver.hpp"

namespace ferrodrop {
namespace detail {

/// The matrix of a map from tables of `rows` by `columns` to so many values.
inline Table matrix_of(const LinearMap& a, Index values, Index rows, Index columns) {
    Table matrix(values, rows * columns);
    Table unit = Table::Zero(rows, columns);
    for (Index j = 0; j < unit.size(); ++j) {
        unit(j) = 1;
        std::copy_n(a(unit).data(), values, matrix.data() + j * values);
        unit(j) = 0;
    }
    return matrix;
}

}  // namespace detail

struct DenseLu {
    /// @throws ConvergenceError if the matrix is singular or not finite.
    /// A template, so that only its users pay for compiling the factorisation.
    template <std::same_as<Table> Matrix = Table>
    Table solve(const LinearMap& a, const Table& b, const Table& /*guess*/ = {}) const {
        Matrix matrix = detail::matrix_of([&](const Table& x) { return detail::image(a, x); },
                                          b.size(), b.rows(), b.cols());
        const Eigen::PartialPivLU<Eigen::Ref<Matrix>> lu(matrix);
        const Matrix x = lu.solve(detail::flattened(b)).eval();
        if (!detail::all_finite(x) || !(lu.rcond() > 1e-14)) {
            throw ConvergenceError("the dense system is singular or not finite");
        }
        return x.reshaped(b.rows(), b.cols());
    }
};

}  // namespace ferrodrop
