/// The Eigen arrays that the library speaks in: one row per node or face.
#pragma once

#include <Eigen/Core>
#include <numbers>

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
