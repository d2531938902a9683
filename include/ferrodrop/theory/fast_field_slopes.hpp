/// The gradient of an ellipsoid's energy E = area − Bm · M in a fast field in the x-y plane, with
/// respect to q = (ln a, ln b, ln c) at abc = 1. With Δ² = (a² + s)(b² + s)(c² + s) and
/// J_ij = ∫ ds/((a_i² + s)(a_j² + s) Δ), the factors change as ∂n_i/∂q_j = −(1/2 + δ_ij) a_j² J_ij.
#pragma once

#include <cmath>

#include "ferrodrop/theory/ellipsoid.hpp"

namespace ferrodrop::detail {

struct FastFieldSlopes {
    Vec3 area;      ///< ∂area/∂q, up to a constant that no change at fixed volume feels
    Vec3 magnetic;  ///< ∂M/∂q, likewise
    /// (∂/∂q_a − ∂/∂q_b)/(a² − b²) of each, which stays finite and accurate at a = b.
    double area_split;
    double magnetic_split;

    double along(const Vec3& direction, double bond) const {
        return direction.dot(area - bond * magnetic);
    }
    double split(double bond) const { return area_split - bond * magnetic_split; }
};

inline FastFieldSlopes fast_field_slopes(double mu, const Vec3& axes) {
    const Vec3 squares = axes.cwiseAbs2();
    Vec3 n = Vec3::Zero();
    Mat3 j = Mat3::Zero();
    Mat3 tension = Mat3::Zero();  // as J, with the weight π/√s
    double skew = 0;              // (a² J_aa − b² J_bb)/(a² − b²)
    // In ln s the integrands are analytic within π of the axis, so equal steps of 0.4 are exact to
    // rounding. One pass serves all of them.
    const double step = 0.4;
    const double growth = std::exp(step);
    const int nodes =
        static_cast<int>((98 + std::log(squares.maxCoeff() / squares.minCoeff())) / step);
    double s = std::exp(-72) * squares.minCoeff();
    for (int node = 0; node < nodes; ++node, s *= growth) {
        const Vec3 inverse = (squares.array() + s).inverse();
        const double weight = step * s * std::sqrt(inverse.prod());
        const Mat3 pairs = weight * inverse * inverse.transpose();
        n += weight / 2 * inverse;
        j += pairs;
        tension += pi / std::sqrt(s) * pairs;
        skew += pairs(0, 1) * inverse[0] * inverse[1] * (s * s - squares[0] * squares[1]);
    }
    const double ma = apparent_susceptibility(mu, n[0]);
    const double mb = apparent_susceptibility(mu, n[1]);
    j.diagonal() *= 3;
    const Vec3 fall_a = j.col(0).cwiseProduct(squares);  // −2 ∂n_a/∂q
    const Vec3 fall_b = j.col(1).cwiseProduct(squares);
    // The split uses m_a − m_b = m_a m_b (a² − b²) J_ab/2.
    const double falls = fall_a[0] - fall_a[1] + fall_b[1] - fall_b[0];
    return {.area = (squares.array() - squares[2]) * tension.col(2).array(),
            .magnetic = (ma * ma * fall_a + mb * mb * fall_b) / 24,
            .area_split = tension(0, 1),
            .magnetic_split = ((ma + mb) * ma * mb * j(0, 1) / 2 * falls +
                               (ma * ma + mb * mb) * (3 * skew + j(0, 1))) /
                              48};
}

}  // namespace ferrodrop::detail
