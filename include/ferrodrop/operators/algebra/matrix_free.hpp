/// A Layer as an operator for Eigen's iterative solvers, as its page "Matrix-free solvers" asks.
#pragma once

#include "ferrodrop/operators/layer.hpp"

// After the library's own inclusion of Eigen, which checks the toolchain.
#include <Eigen/IterativeLinearSolvers>

namespace ferrodrop {
class MatrixFree;
}

template <>
struct Eigen::internal::traits<ferrodrop::MatrixFree> : traits<SparseMatrix<double>> {};

namespace ferrodrop {

/// It acts on `density.reshaped()`, and must outlive the solver. Its entries are unknown, so give
/// the solver an `Eigen::IdentityPreconditioner` or one of your own.
class MatrixFree : public Eigen::EigenBase<MatrixFree> {
public:
    using Scalar = double;
    using RealScalar = double;
    using StorageIndex = int;
    // NOLINTBEGIN(readability-identifier-naming)
    static constexpr int ColsAtCompileTime = Eigen::Dynamic;
    static constexpr int MaxColsAtCompileTime = Eigen::Dynamic;
    static constexpr bool IsRowMajor = false;
    // NOLINTEND(readability-identifier-naming)

    explicit MatrixFree(const Layer& layer) : layer_(layer), rows_(layer.to().size()) {}

    Index rows() const { return rows_; }
    Index cols() const { return layer_.from().size(); }

    Scalars operator*(const Scalars& x) const {
        if (x.size() != cols()) {
            throw InputError(
                detail::text("the operator takes ", cols(), " numbers, but was given ", x.size()));
        }
        return detail::flattened(layer_ * x.reshaped(layer_.from().rows, layer_.from().columns));
    }

private:
    Layer layer_;
    Index rows_;
};

}  // namespace ferrodrop
