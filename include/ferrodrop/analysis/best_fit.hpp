/// The ellipsoid that fits a surface best: the least squares of x.Qx + b.x - 1 over its area.
/// x is taken in the frame in which the inertia ellipsoid is the unit sphere.
#pragma once

#include <cmath>

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/linear/dense/solve.hpp"

namespace ferrodrop {

/// @throws InputError if the best quadric is no ellipsoid, as for a drop with a thin waist.
template <Mesh M>
Ellipsoid best_fit_ellipsoid(const M& mesh) {
    const Ellipsoid guess = inertia_ellipsoid(moments(mesh));
    const Mat3 stretch = guess.axes * guess.semi_axes.asDiagonal();
    const Mat3 squeeze = stretch.inverse();
    Table normal_matrix = Table::Zero(9, 9);
    Scalars right_side = Scalars::Zero(9);
    Scalars terms(9);
    for (Index i = 0; i < mesh.size(); ++i) {
        const Vec3 x = squeeze * (at(mesh.positions(), i) - guess.centre);
        terms << x.cwiseAbs2(), 2 * x[0] * x[1], 2 * x[0] * x[2], 2 * x[1] * x[2], x;
        normal_matrix += mesh.weights()[i] * terms.lazyProduct(terms.transpose());
        right_side += mesh.weights()[i] * terms;
    }
    const Scalars p = detail::solve_dense(normal_matrix, right_side);
    const Mat3 q{{p(0), p(3), p(4)}, {p(3), p(1), p(5)}, {p(4), p(5), p(2)}};
    const Vec3 centre = q.inverse() * Vec3(p(6), p(7), p(8)) / -2;
    const Mat3 squares = (1 + centre.dot(q * centre)) * q.inverse();
    Ellipsoid fit = inertia_ellipsoid({.centroid = guess.centre + stretch * centre,
                                       .covariance = stretch * squares * stretch.transpose() / 5});
    if (!fit.semi_axes.allFinite()) {
        throw InputError("no ellipsoid fits this shape; use its inertia ellipsoid");
    }
    return fit;
}

/// The root mean square, over the area, of r/r_ellipsoid - 1 as seen from the ellipsoid's centre.
template <Mesh M>
double misfit(const M& mesh, const Ellipsoid& shape) {
    const Mat3 squeeze = shape.semi_axes.cwiseInverse().asDiagonal() * shape.axes.transpose();
    double sum = 0;
    for (Index i = 0; i < mesh.size(); ++i) {
        const double excess = (squeeze * (at(mesh.positions(), i) - shape.centre)).norm() - 1;
        sum += std::abs(mesh.weights()[i]) * excess * excess;
    }
    return std::sqrt(sum / area(mesh));
}

}  // namespace ferrodrop
