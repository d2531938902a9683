/// The eigenvalues and eigenvectors of a symmetric 3 by 3 matrix, and functions of it.
#pragma once

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

struct PrincipalAxes {
    FERRODROP_API explicit PrincipalAxes(const Mat3& symmetric);

    /// The matrix with the same axes and the values f(value).
    template <std::invocable<double> Function>
    Mat3 mapped(const Function& f) const {
        Mat3 sum = Mat3::Zero();
        for (int k = 0; k < 3; ++k) {
            sum += f(values[k]) * outer(axes.col(k), axes.col(k));
        }
        return sum;
    }

    /// In rising order, with their directions as columns.
    Vec3 values;
    Mat3 axes;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(DENSE)
namespace ferrodrop::detail {

FERRODROP_API PrincipalAxes::PrincipalAxes(const Mat3& symmetric) {
    const Eigen::SelfAdjointEigenSolver<Mat3> eigen(symmetric);
    values = eigen.eigenvalues();
    axes = eigen.eigenvectors();
}

}  // namespace ferrodrop::detail
#endif
