/// How a drop turns about z: the angle of its long axis, and the angular velocity of its surface.
#pragma once

#include <cmath>

#include "ferrodrop/analysis/shape.hpp"

namespace ferrodrop {

/// The angle from x to the long axis as seen along z, in (-pi/2, pi/2]. `unwrap_orientation` makes
/// a series of them continuous.
inline double orientation(const Ellipsoid& shape) {
    const double x = shape.axes(0, 0);
    const double y = shape.axes(1, 0);
    return std::atan2(2 * x * y + 0.0, x * x - y * y) / 2;  // + 0.0 turns -0 into 0
}

/// Means over the area of (r x v)_z/r^2, with r from the z axis through the centroid, and v
/// relative to the centroid's velocity. Both are the angular velocity of a rigid body.
struct SurfaceSpin {
    /// With its sign. A wave that runs round the drop adds nothing to first order.
    double mean;
    /// Of its absolute value: the paper's omega_s.
    double magnitude;
};

/// `velocity` must be the fluid's, `solution.velocity`, and not that of the nodes.
template <Mesh M>
SurfaceSpin surface_spin(const M& mesh, const Vectors& velocity) {
    if (velocity.rows() != mesh.size()) {
        throw InputError(detail::text(velocity.rows(), " velocities for ", mesh.size(), " nodes"));
    }
    const Moments whole = moments(mesh);
    const Vectors arms = mesh.positions().rowwise() - whole.centroid.transpose();
    const Scalars flux = mesh.weights().cwiseProduct(dots(velocity, mesh.normals()));
    const Vec3 drift = arms.transpose().lazyProduct(flux) / whole.volume;
    SurfaceSpin sum{0, 0};
    double total = 0;
    for (Index i = 0; i < mesh.size(); ++i) {
        // On the axis there is no angular velocity, so nodes next to it lose their weight.
        const double squared = arms.row(i).head<2>().squaredNorm();
        const double weight = mesh.weights()[i] / (squared + 1e-3 * std::abs(mesh.weights()[i]));
        const double turning = at(arms, i).cross(at(velocity, i) - drift).z();
        sum.mean += weight * turning;
        sum.magnitude += weight * std::abs(turning);
        total += weight * squared;
    }
    return {sum.mean / total, sum.magnitude / total};
}

}  // namespace ferrodrop
