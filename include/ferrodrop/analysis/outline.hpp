/// The outline r(theta) of a drop in a plane through its centroid, and its Fourier modes:
/// r = sum of Re(c_n exp(-i n theta)). If the plane is a mirror plane, as that of a rotating field
/// is, this is also the outline that a camera sees.
#pragma once

#include <cmath>
#include <complex>

#include "ferrodrop/analysis/smooth_surface.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop {

struct Outline {
    /// From the centroid, at theta = 2 pi k/count. Where fingers bend, the farthest crossing.
    Scalars radii;
    /// The same points in space.
    Vectors points;

    /// c_n: its size is the amplitude, and its argument over n the angle of a crest. c_0 is the
    /// mean radius.
    std::complex<double> mode(int n) const {
        const Index count = radii.size();
        if (n < 0 || n >= (count + 1) / 2) {
            throw InputError(detail::text("an outline of ", count, " points has the modes 0 to ",
                                          (count - 1) / 2, ", but not ", n));
        }
        std::complex<double> sum = 0;
        for (Index k = 0; k < count; ++k) {
            sum += radii[k] * std::polar(1.0, 2 * pi * n * k / count);
        }
        return sum * ((n == 0 ? 1.0 : 2.0) / count);
    }
};

/// theta runs from `first` towards `second`.
/// @throws InputError for several drops, or for one so bent that its centroid lies outside.
template <SmoothMesh M>
Outline outline(const M& mesh, int count = 128, const Vec3& first = Vec3::UnitX(),
                const Vec3& second = Vec3::UnitY()) {
    detail::require_positive(count, "the number of points of an outline");
    if (mesh.drops().count != 1) {
        throw InputError(
            detail::text("an outline is of one drop, but the mesh has ", mesh.drops().count));
    }
    const Vec3 x = detail::unit_direction(first);
    const Vec3 normal = x.cross(detail::unit_direction(second));
    if (normal.norm() < 1e-9) {
        throw InputError("the two directions of an outline's plane must not be parallel");
    }
    const Vec3 y = normal.normalized().cross(x);
    const Vec3 centre = moments(mesh).centroid;
    const detail::SmoothSurface surface(mesh);
    Outline result{Scalars(count), Vectors(count, 3)};
    for (int k = 0; k < count; ++k) {
        const double theta = 2 * pi * k / count;
        const Vec3 ray = std::cos(theta) * x + std::sin(theta) * y;
        const auto radius = surface.last_crossing(centre, ray);
        if (!radius) {
            throw InputError(detail::text("the drop has no outline r(theta): ",
                                          wets(mesh) ? "the plane cuts its base, or " : "",
                                          "its centroid lies outside it"));
        }
        result.radii[k] = *radius;
        result.points.row(k) = centre + *radius * ray;
    }
    return result;
}

}  // namespace ferrodrop
