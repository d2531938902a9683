/// Length and width as a caliper would measure them on the smooth surface.
#pragma once

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/analysis/smooth_surface.hpp"

namespace ferrodrop {

/// The distance between the two tangent planes that are normal to a direction.
template <SmoothMesh M>
double extent(const M& mesh, const Vec3& direction) {
    const Vec3 unit = detail::unit_direction(direction);
    const detail::SmoothSurface surface(mesh);
    return surface.reach(unit) + surface.reach(-unit);
}

struct Dimensions {
    double length;
    double width;
    double thickness;

    double aspect() const { return length / width; }
};

/// The extents along the long, the middle and the short axis of the inertia ellipsoid.
template <SmoothMesh M>
Dimensions dimensions(const M& mesh) {
    const Mat3 axes = inertia_ellipsoid(moments(mesh)).axes;
    const detail::SmoothSurface surface(mesh);
    const auto along = [&](int k) {
        return surface.reach(axes.col(k)) + surface.reach(-axes.col(k));
    };
    return {along(0), along(1), along(2)};
}

/// (a - b)/(a + b). In a shear flow b is the thickness, which lies in the plane of the shear.
inline double taylor_deformation(double a, double b) {
    detail::require_positive(a, "the length");
    detail::require_positive(b, "the width");
    return (a - b) / (a + b);
}

}  // namespace ferrodrop
