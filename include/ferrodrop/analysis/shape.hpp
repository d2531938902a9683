/// The ellipsoid with the same volume second moments as a shape, and its orientation.
#pragma once

#include <cmath>

#include "ferrodrop/linear/dense/principal_axes.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop {

struct Ellipsoid {
    Vec3 centre;
    /// a >= b >= c.
    Vec3 semi_axes;
    /// Their directions, as columns.
    Mat3 axes;
};

FERRODROP_API Ellipsoid inertia_ellipsoid(const Moments& moments);

/// a >= b >= c, for all drops of the mesh together.
template <Mesh M>
Vec3 semi_axes(const M& mesh) {
    return inertia_ellipsoid(moments(mesh)).semi_axes;
}

/// The angle from a field to the long axis, in (-pi/2, pi/2]. For a field that turns anticlockwise
/// about z it is negative when the drop trails. It is 0 where there is no field or no long axis.
inline double lag(const Ellipsoid& shape, const Vec3& field) {
    if (shape.semi_axes[0] - shape.semi_axes[1] < 1e-9 * shape.semi_axes[0]) {
        return 0;
    }
    const Vec3 either = shape.axes.col(0);
    const Vec3 axis = (either.dot(field) < 0 ? -1.0 : 1.0) * either;
    const Vec3 turn = field.cross(axis);
    const double angle = std::atan2(turn.norm(), std::abs(field.dot(axis)));
    return turn.z() < 0 && angle < pi / 2 ? -angle : angle;
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

FERRODROP_API Ellipsoid inertia_ellipsoid(const Moments& moments) {
    const detail::PrincipalAxes eigen(moments.covariance);
    Ellipsoid shape{moments.centroid, {}, {}};
    for (int axis = 0; axis < 3; ++axis) {
        shape.semi_axes[axis] = std::sqrt(5 * eigen.values[2 - axis]);
        shape.axes.col(axis) = eigen.axes.col(2 - axis);
    }
    return shape;
}

}  // namespace ferrodrop
#endif
