/// How fast a spheroid yields to a stretching force, for any viscosity ratio: of the cubic flows
/// inside it that keep it a spheroid, the one that dissipates least sets the mobility.
///
/// These flows combine a uniform strain with two flows of no mean strain. Let B be their matrix of
/// dissipation inside, and K that of the flows which their stresses drive at λ = 1. Those are cubic
/// again (Eshelby's theorem), so both fluids together dissipate exactly (λ−1) B + B K⁻¹ B. In
/// Fourier space B and K are means over the unit sphere, and the uniform strain decouples.
#pragma once

#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

/// The strain rates (rows: ρρ, φφ, zz, ρz) of the flows with u_z = z, z³/a² and ρ² z/b², the last
/// two less their mean, at the surface point ρ = b sine, z = a cosine.
inline Eigen::Matrix<double, 4, 3> cubic_strains(double aspect, double sine, double cosine) {
    const double axial = 3 * cosine * cosine - 0.6;
    const double radial = sine * sine;
    return Eigen::Matrix<double, 4, 3>{{-0.5, -axial / 2, 0.2 - 0.75 * radial},
                                       {-0.5, -axial / 2, 0.2 - 0.25 * radial},
                                       {1, axial, radial - 0.4},
                                       {0, -1.5 * sine * cosine / aspect, sine * cosine * aspect}};
}

/// ds/dt per unit of −dE/ds, where s = ln(a/b).
inline double spheroid_mobility(double lambda, double aspect) {
    using Rule = boost::math::quadrature::gauss<double, 30>;
    const Eigen::Vector4d contraction{2, 2, 2, 4};
    Mat3 inner = Mat3::Zero();   // B
    Mat3 driven = Mat3::Zero();  // K
    for (std::size_t i = 0; i < Rule::abscissa().size(); ++i) {
        for (const double node : {-Rule::abscissa()[i], Rule::abscissa()[i]}) {
            const double sine = std::sin(pi / 4 * (1 + node));
            const double cosine = std::cos(pi / 4 * (1 + node));
            const double weight = pi / 4 * Rule::weights()[i] * sine;
            const auto strains = cubic_strains(aspect, sine, cosine);
            // Only the shear stress across the wave vector k drives a flow.
            const Eigen::Vector2d k = Eigen::Vector2d(aspect * sine, cosine).normalized();
            const Eigen::Vector4d across{k[0] * k[1], 0, -k[0] * k[1], k[1] * k[1] - k[0] * k[0]};
            const Vec3 shear = 2 * strains.transpose() * across;
            inner += weight * strains.transpose() * contraction.asDiagonal() * strains;
            driven += weight * shear * shear.transpose();
        }
    }
    const double uniform = driven(0, 0) / (3 * (3 + (lambda - 1) * driven(0, 0)));
    // Over the volume, the quadratic strains have 3/7 of their mean square on the sphere.
    const Eigen::Matrix2d b = 3.0 / 7 * inner.bottomRightCorner<2, 2>();
    const Eigen::Matrix2d k = 3.0 / 7 * driven.bottomRightCorner<2, 2>();
    const Eigen::Vector2d work{6.0 / 35, 4.0 / 35};  // of a load z², over the uniform strain's
    const Eigen::Matrix2d yield = (b + (lambda - 1) * k).inverse() * k * b.inverse();
    const Eigen::Vector2d quartic{2, -1};  // the part of the normal velocity that is not spheroidal
    const double coupling = work.dot(yield * quartic);
    const double cubic =
        work.dot(yield * work) - coupling * coupling / quartic.dot(yield * quartic);
    return 27 / (16 * pi) * (uniform + cubic);
}

}  // namespace ferrodrop::detail
