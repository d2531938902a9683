// The start shapes of the reference runs with necks and bridges.
#pragma once

#include <cmath>

#include "ferrodrop/mesh/axisymmetric/axisymmetric_shapes.hpp"

namespace fd = ferrodrop;

namespace support {

// r^2 = (1 - z^2/L^2)(w^2 + k z^2/L^2), with the k that gives it unit radius.
inline fd::AxisymmetricMesh dumbbell(double half_length, double waist) {
    const double k = 5 * (1 / half_length - waist * waist);
    fd::Profile points(401, 2);
    for (int i = 0; i < points.rows(); ++i) {
        const double c = -std::cos(fd::pi * i / 400);
        points.row(i) << std::sqrt((1 - c * c) * (waist * waist + k * c * c)), half_length * c;
    }
    return fd::from_profile(points);
}

// (r^2 + z^2)^2 - 4 z^2 = bridge^4, with the volume of two unit spheres.
inline fd::AxisymmetricMesh bridged_spheres(double bridge) {
    fd::Profile points(2001, 2);
    for (int i = 0; i < points.rows(); ++i) {
        const double c = -std::cos(fd::pi * i / 2000);
        const double squared = 2 * c * c + std::sqrt(4 * std::pow(c, 4) + std::pow(bridge, 4));
        points.row(i) << std::sqrt(squared * (1 - c * c)), std::sqrt(squared) * c;
    }
    return fd::place_on_axis({{fd::from_profile(points), 0, std::cbrt(2.0)}});
}

// The least radius of a drop about z, from the parabola at the nodes next to it.
template <fd::Mesh M>
double neck_radius(const M& mesh) {
    double least = HUGE_VAL;
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const double slope = mesh.normals()(i, 2);
        const double bend = mesh.curvatures()(i, 1);
        if (std::abs(slope) < std::min(0.3, -bend * mesh.spacing()[i])) {
            const fd::Vec3 x = fd::at(mesh.positions(), i);
            least = std::min(least, std::hypot(x.x(), x.y()) + slope * slope / (2 * bend));
        }
    }
    return least;
}

}  // namespace support
