/// The Eigen arrays that the library speaks in: one row per node or face.
#pragma once

#include <Eigen/Core>
#include <concepts>
#include <numbers>
#include <type_traits>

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

/// The dot product at each node.
inline Scalars dots(const Vectors& a, const Vectors& b) {
    return a.col(0).cwiseProduct(b.col(0)) + a.col(1).cwiseProduct(b.col(1)) +
           a.col(2).cwiseProduct(b.col(2));
}

}  // namespace ferrodrop
