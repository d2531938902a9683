/// An integral operator on a surface, ready to apply.
#pragma once

#include <memory>
#include <utility>

#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/summation/summation.hpp"

namespace ferrodrop {

/// It is cheap to copy, and may outlive the mesh and the kernel that it was made from.
class Layer {
public:
    Layer(Index nodes, int inputs, LinearMap apply)
        : nodes_(nodes),
          inputs_(inputs),
          apply_(std::make_shared<const LinearMap>(std::move(apply))) {}

    /// The density has a row per node and the kernel's inputs as columns. Several densities may
    /// stand side by side; their values then do so too.
    Table operator*(const Table& density) const {
        detail::count_densities(density, nodes_, inputs_);
        return (*apply_)(density);
    }

private:
    Index nodes_;
    int inputs_;
    std::shared_ptr<const LinearMap> apply_;
};

namespace detail {

/// Adds a small matrix at each node, laid out as by MatrixOf, times the density there.
FERRODROP_API void add_diagonal(Table& values, const Table& blocks, const Table& density,
                                int inputs);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop::detail {

FERRODROP_API void add_diagonal(Table& values, const Table& blocks, const Table& density,
                                int inputs) {
    const Index outputs = blocks.cols() / inputs;
    for (Index column = 0; column < density.cols(); ++column) {
        for (Index o = 0; o < outputs; ++o) {
            double* const to = &values(0, column / inputs * outputs + o);
            const double* const block = &blocks(0, column % inputs * outputs + o);
            const double* const from = &density(0, column);
            for (Index i = 0, rows = density.rows(); i < rows; ++i) {
                to[i] += block[i] * from[i];
            }
        }
    }
}

}  // namespace ferrodrop::detail
#endif
