/// Forms the matrix and factors it, as the paper does: N^3 work, to check GMRES against.
#pragma once

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/linear/solver.hpp"

namespace ferrodrop {

struct DenseLu {
    /// @throws ConvergenceError if the matrix is singular or not finite.
    /// A template, so that only its users pay for compiling the factorisation.
    template <std::same_as<Table> Matrix = Table>
    Table solve(const LinearMap& a, const Table& b, const Table& /*guess*/ = {}) const {
        Matrix matrix(b.size(), b.size());
        Table unit = Table::Zero(b.rows(), b.cols());
        for (Index j = 0; j < b.size(); ++j) {
            unit(j) = 1;
            matrix.col(j) = detail::flattened(a(unit));
            unit(j) = 0;
        }
        const Eigen::PartialPivLU<Eigen::Ref<Matrix>> lu(matrix);
        const Scalars x = lu.solve(detail::flattened(b));
        if (!x.allFinite() || !(lu.rcond() > 1e-14)) {
            throw ConvergenceError("the dense system is singular or not finite");
        }
        return x.reshaped(b.rows(), b.cols());
    }
};

}  // namespace ferrodrop
