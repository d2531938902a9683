/// Arithmetic on 3-vectors and 3 by 3 matrices that gives values. Eigen's own makes new types for
/// each formula, which are slow to compile. Only code in `detail` sees these operators.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <type_traits>

#include "ferrodrop/core/eigen.hpp"

namespace ferrodrop::detail {

template <class T>
concept Small = std::same_as<T, Eigen::Vector3d> || std::same_as<T, Eigen::Matrix3d>;

template <class T>
concept Arithmetic = std::is_arithmetic_v<T>;

/// From 0 below x = 0 to 1 above x = 1, without a kink.
inline double smoothstep(double x) {
    x = std::clamp(x, 0.0, 1.0);
    return x * x * (3 - 2 * x);
}

/// Entries count down the columns.
template <Small T, std::invocable<int> Entry>
[[gnu::always_inline]] inline T from_entries(const Entry& entry) {
    if constexpr (std::same_as<T, Eigen::Vector3d>) {
        return {entry(0), entry(1), entry(2)};
    } else {
        T matrix;
#pragma GCC unroll 9
        for (int k = 0; k < 9; ++k) {
            matrix.data()[k] = entry(k);
        }
        return matrix;
    }
}

template <Small T>
[[gnu::always_inline]] inline T operator+(const T& a, const T& b) {
    return from_entries<T>([&](int k) { return a.data()[k] + b.data()[k]; });
}

template <Small T>
[[gnu::always_inline]] inline T operator-(const T& a, const T& b) {
    return from_entries<T>([&](int k) { return a.data()[k] - b.data()[k]; });
}

template <Arithmetic Factor, Small T>
[[gnu::always_inline]] inline T operator*(Factor factor, const T& a) {
    return from_entries<T>([&](int k) { return static_cast<double>(factor) * a.data()[k]; });
}

template <Small T, Arithmetic Divisor>
[[gnu::always_inline]] inline T operator/(const T& a, Divisor divisor) {
    return from_entries<T>([&](int k) { return a.data()[k] / static_cast<double>(divisor); });
}

template <std::same_as<Eigen::Matrix3d> Matrix, std::same_as<Eigen::Vector3d> Vector>
[[gnu::always_inline]] inline Vector operator*(const Matrix& m, const Vector& v) {
    return from_entries<Vector>(
        [&](int i) { return m(i, 0) * v[0] + m(i, 1) * v[1] + m(i, 2) * v[2]; });
}

/// a b^T
inline Eigen::Matrix3d outer(const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
    return from_entries<Eigen::Matrix3d>([&](int k) { return a[k % 3] * b[k / 3]; });
}

inline Eigen::Vector3d unit_vector(Eigen::Index axis) {
    return from_entries<Eigen::Vector3d>([&](int k) { return k == axis ? 1.0 : 0.0; });
}

inline Eigen::Vector3d column_of(const Eigen::Matrix3d& m, int k) {
    return {m(0, k), m(1, k), m(2, k)};
}

template <Small T>
double largest_entry(const T& a) {
    double most = 0;
    for (int k = 0; k < a.size(); ++k) {
        most = std::max(most, std::abs(a.data()[k]));
    }
    return most;
}

/// A vector of no length stays as it is.
inline Eigen::Vector3d direction_of(const Eigen::Vector3d& v) {
    const double length = v.norm();
    return length > 0 ? v / length : v;
}

/// By cofactors.
inline Eigen::Matrix3d inverse_of(const Eigen::Matrix3d& m) {
    const auto cofactor = [&](int i, int j) {
        return m((i + 1) % 3, (j + 1) % 3) * m((i + 2) % 3, (j + 2) % 3) -
               m((i + 1) % 3, (j + 2) % 3) * m((i + 2) % 3, (j + 1) % 3);
    };
    const double determinant =
        m(0, 0) * cofactor(0, 0) + m(1, 0) * cofactor(1, 0) + m(2, 0) * cofactor(2, 0);
    return from_entries<Eigen::Matrix3d>(
        [&](int k) { return cofactor(k / 3, k % 3) / determinant; });
}

/// The part of v that is perpendicular to a unit vector.
inline Eigen::Vector3d across(const Eigen::Vector3d& v, const Eigen::Vector3d& unit) {
    return v - v.dot(unit) * unit;
}

inline double distance(const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
    return (a - b).norm();
}

}  // namespace ferrodrop::detail
