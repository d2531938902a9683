/// The LinearSolver concept: solves A x = b for any operator A.
#pragma once

#include <concepts>
#include <functional>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// A linear operator on tables of one shape. All entries together are the vector of unknowns.
using LinearMap = std::function<Table(const Table&)>;

/// The guess is empty or has the shape of b. A solver throws ConvergenceError if it fails.
template <class S>
concept LinearSolver = std::copy_constructible<S> && requires(const S& solver, const LinearMap& a,
                                                              const Table& b, const Table& guess) {
    { solver.solve(a, b, guess) } -> std::same_as<Table>;
};

namespace detail {

inline Eigen::Map<const Scalars> flattened(const Table& table) {
    return {table.data(), table.size()};
}

/// a(x), for the operator of a system.
/// @throws InputError unless that has the shape of x.
inline Table image(const LinearMap& a, const Table& x) {
    Table values = a(x);
    if (values.rows() != x.rows() || values.cols() != x.cols()) {
        throw InputError(
            text("a solver needs as many equations as unknowns, but the operator gives ",
                 values.rows(), " by ", values.cols(), " values for ", x.rows(), " by ", x.cols()));
    }
    return values;
}

inline double inner(const Table& a, const Table& b) {
    return flattened(a).dot(flattened(b));
}

}  // namespace detail
}  // namespace ferrodrop
