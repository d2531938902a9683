/// The Summation concept: a way to form u(y) = sum over x != y of K(x, y) q(x).
#pragma once

#include <concepts>
#include <functional>

#include "ferrodrop/kernel/kernel.hpp"
#include "ferrodrop/summation/cloud.hpp"

namespace ferrodrop {

/// Maps strengths (a row per source) to values (a row per target). Several sets of strengths may
/// stand side by side; their values then do so too. Pairs at zero distance are left out.
using PairSum = std::function<Table(const Table&)>;

namespace detail {

/// Stands for any Kernel where a concept is checked.
struct SomeKernel {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <Number T>
    Tuple<T, 1> operator()(const Pair<T>& /*pair*/, const Tuple<T, 1>& density) const {
        return density;
    }
};

/// How many densities of `inputs` columns stand side by side in `table`.
inline Index count_densities(const Table& table, Index nodes, int inputs) {
    if (table.rows() != nodes || table.cols() == 0 || table.cols() % inputs != 0) {
        throw InputError(text("the density is ", table.rows(), " by ", table.cols(),
                              ", but must have one row for each of ", nodes,
                              " nodes or drops, and a multiple of ", inputs, " columns"));
    }
    return table.cols() / inputs;
}

/// Columns first, first + 1, ... of one row, in every lane.
template <Number T, int N, class Matrix>
    requires std::derived_from<Matrix, Eigen::MatrixBase<Matrix>>
Tuple<T, N> row_tuple(const Matrix& matrix, Index row, Index first = 0) {
    return Tuple<T, N>::generate([&](int c) { return T(matrix(row, first + c)); });
}

}  // namespace detail

template <class S>
concept Summation =
    std::copy_constructible<S> && requires(const S& summation, detail::SomeKernel kernel,
                                           const Cloud& sources, const Cloud& targets) {
        { summation.prepare(kernel, sources, targets) } -> std::same_as<PairSum>;
    };

}  // namespace ferrodrop
