/// The Eigen arrays that the library speaks in: one row per node or face.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <numbers>
#include <type_traits>

#include "ferrodrop/core/small_algebra.hpp"

namespace ferrodrop {

using Index = Eigen::Index;
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;

/// One number per node.
using Scalars = Eigen::VectorXd;
/// One position or vector per node.
using Vectors = Eigen::Matrix<double, Eigen::Dynamic, 3>;
/// Any number of columns per node.
using Table = Eigen::MatrixXd;
/// Three node indices per triangle, counted from 0.
using Faces = Eigen::Matrix<int, Eigen::Dynamic, 3>;

using std::numbers::pi;

/// What a user's callable may return: an array that owns its numbers. An Eigen expression such as
/// `2 * Vec3{x, y, z}` would outlive them, so give such a lambda a return type: `-> Vec3`.
template <class T, class Array>
concept OwnsItsNumbers =
    std::convertible_to<T, Array> &&
    std::derived_from<std::remove_cvref_t<T>, Eigen::PlainObjectBase<std::remove_cvref_t<T>>>;

/// Row i as a column vector.
inline Vec3 at(const Vectors& vectors, Index i) {
    return {vectors(i, 0), vectors(i, 1), vectors(i, 2)};
}

namespace detail {

/// A number or a vector for each node.
template <class F>
concept NodeFormula = std::same_as<std::invoke_result_t<F, Index>, double> ||
                      std::same_as<std::invoke_result_t<F, Index>, Vec3>;

template <NodeFormula F>
using Tabulated =
    std::conditional_t<std::same_as<std::invoke_result_t<F, Index>, double>, Scalars, Vectors>;

inline void put(Scalars& values, Index i, double value) {
    values[i] = value;
}

/// Writes three columns of a row, from `first` on.
template <class Array>
    requires std::same_as<Array, Vectors> || std::same_as<Array, Table>
void put(Array& values, Index i, const Vec3& value, Index first = 0) {
    values(i, first) = value[0];
    values(i, first + 1) = value[1];
    values(i, first + 2) = value[2];
}

/// Reads them.
inline Vec3 three_of(const Table& values, Index i, Index first) {
    return {values(i, first), values(i, first + 1), values(i, first + 2)};
}

inline Table columns_of(const Table& values, Index first, Index count) {
    Table part(values.rows(), count);
    std::copy_n(values.data() + first * values.rows(), part.size(), part.data());
    return part;
}

inline void put_columns(Table& values, Index first, const Table& part) {
    std::copy_n(part.data(), part.size(), values.data() + first * values.rows());
}

/// Each row times its factor.
template <class Array>
    requires std::same_as<Array, Vectors> || std::same_as<Array, Table>
Array scaled(const Scalars& factors, Array values) {
    for (Index c = 0; c < values.cols(); ++c) {
        double* const column = values.data() + c * values.rows();
        for (Index i = 0; i < factors.size(); ++i) {
            column[i] *= factors.data()[i];
        }
    }
    return values;
}

/// The array whose row i is formula(i). It compiles far faster than a long Eigen expression.
template <NodeFormula F>
Tabulated<F> tabulate(Index count, const F& formula) {
    Tabulated<F> values;
    values.resize(count, Eigen::NoChange);
    for (Index i = 0; i < count; ++i) {
        put(values, i, formula(i));
    }
    return values;
}

/// How far each node has moved.
inline Scalars distances(const Vectors& from, const Vectors& to) {
    return tabulate(from.rows(), [&](Index i) { return distance(at(from, i), at(to, i)); });
}

template <class Array>
    requires std::derived_from<Array, Eigen::PlainObjectBase<Array>>
bool all_finite(const Array& values) {
    bool finite = true;
    for (Index k = 0; k < values.size(); ++k) {
        finite &= std::isfinite(values.data()[k]);
    }
    return finite;
}

template <class Array>
    requires std::derived_from<Array, Eigen::PlainObjectBase<Array>>
bool all_zero(const Array& values) {
    return std::all_of(values.data(), values.data() + values.size(),
                       [](double x) { return x == 0; });
}

}  // namespace detail

/// The dot product at each node.
inline Scalars dots(const Vectors& a, const Vectors& b) {
    return detail::tabulate(a.rows(), [&](Index i) {
        return a(i, 0) * b(i, 0) + a(i, 1) * b(i, 1) + a(i, 2) * b(i, 2);
    });
}

}  // namespace ferrodrop
