/// Length and width as a caliper would measure them on the smooth surface.
#pragma once

#include <boost/math/tools/minima.hpp>
#include <utility>

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/analysis/smooth_surface.hpp"

namespace ferrodrop {

/// A smooth mesh, or one that knows the meridians of its drops.
template <class M>
concept MeasurableMesh =
    SmoothMesh<M> || (Mesh<M> && requires(const M& mesh) { mesh.meridian(0); });

namespace detail {

template <SmoothMesh M>
std::function<double(const Vec3&)> reach_on(const M& mesh) {
    return [surface = SmoothSurface(mesh)](const Vec3& unit) { return surface.reach(unit); };
}

template <MeasurableMesh M>
    requires(!SmoothMesh<M>)
std::function<double(const Vec3&)> reach_on(const M& mesh) {
    return [mesh](const Vec3& unit) {
        double highest = -HUGE_VAL;
        for (int drop = 0; drop < mesh.drops().count; ++drop) {
            const auto& curve = mesh.meridian(drop);
            const auto depth = [&](double u) {
                return -std::hypot(unit.x(), unit.y()) * curve.r(u) - unit.z() * curve.z(u);
            };
            // The poles lie half a step beyond the first ring and the last.
            for (Index ring = 0; ring < curve.rings(); ++ring) {
                const double u = static_cast<double>(ring);
                const double low = std::max(u - 1, -0.5);
                const double high = std::min(u + 1, curve.rings() - 0.5);
                if ((low < 0 || depth(u) <= depth(low)) &&
                    (high < u + 1 || depth(u) <= depth(high))) {
                    highest = std::max(
                        {highest, -depth(low), -depth(high),
                         -boost::math::tools::brent_find_minima(depth, low, high, 26).second});
                }
            }
        }
        return highest;
    };
}

}  // namespace detail

/// The least and the largest coordinate along a direction.
template <MeasurableMesh M>
std::pair<double, double> bounds(const M& mesh, const Vec3& direction) {
    const Vec3 unit = detail::unit_direction(direction);
    const auto reach = detail::reach_on(mesh);
    return {-reach(-unit), reach(unit)};
}

/// The distance between the two tangent planes that are normal to a direction.
template <MeasurableMesh M>
double extent(const M& mesh, const Vec3& direction) {
    const auto [least, largest] = bounds(mesh, direction);
    return largest - least;
}

struct Dimensions {
    double length;
    double width;
    double thickness;

    double aspect() const { return length / width; }
};

/// The extents along the long, the middle and the short axis of the inertia ellipsoid.
template <MeasurableMesh M>
Dimensions dimensions(const M& mesh) {
    const Mat3 axes = inertia_ellipsoid(moments(mesh)).axes;
    const auto reach = detail::reach_on(mesh);
    const auto along = [&](int k) { return reach(axes.col(k)) + reach(-axes.col(k)); };
    return {along(0), along(1), along(2)};
}

/// (a - b)/(a + b). In a shear flow b is the thickness, which lies in the plane of the shear.
inline double taylor_deformation(double a, double b) {
    detail::require_positive(a, "the length");
    detail::require_positive(b, "the width");
    return (a - b) / (a + b);
}

}  // namespace ferrodrop
