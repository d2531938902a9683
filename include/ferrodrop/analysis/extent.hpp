/// Length and width as a caliper would measure them on the smooth surface.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/analysis/smooth_surface.hpp"
#include "ferrodrop/mesh/several/several.hpp"

namespace ferrodrop {

/// A smooth mesh, Several of them, or one that knows how far each of its drops reaches in a
/// direction.
template <class M>
concept MeasurableMesh = SmoothMesh<M> || requires {
    requires SmoothMesh<std::remove_cvref_t<decltype(std::declval<M>().drop(0))>>;
} || (Mesh<M> && requires(const M& mesh, Vec3 direction) { mesh.reach(direction, 0); });

namespace detail {

template <SmoothMesh M>
std::function<double(const Vec3&)> reach_on(const M& mesh) {
    return [surface = SmoothSurface(mesh)](const Vec3& unit) { return surface.reach(unit); };
}

template <SmoothMesh M>
std::function<double(const Vec3&)> reach_on(const Several<M>& mesh) {
    std::vector<SmoothSurface> surfaces(mesh.each().begin(), mesh.each().end());
    return [surfaces = std::move(surfaces)](const Vec3& unit) {
        double highest = -HUGE_VAL;
        for (const SmoothSurface& surface : surfaces) {
            highest = std::max(highest, surface.reach(unit));
        }
        return highest;
    };
}

template <MeasurableMesh M>
    requires(!SmoothMesh<M>)
std::function<double(const Vec3&)> reach_on(const M& mesh) {
    return [mesh](const Vec3& unit) {
        double highest = -HUGE_VAL;
        for (int drop = 0; drop < mesh.drops().count; ++drop) {
            highest = std::max(highest, mesh.reach(unit, drop));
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
