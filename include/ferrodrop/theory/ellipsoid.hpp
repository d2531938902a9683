/// Demagnetising factors, area and energy of any ellipsoid, from Carlson's integral R_D:
/// n_a = abc/3 · R_D(b², c², a²). No sum here cancels, for a sphere, a needle or a disc.
#pragma once

#include <boost/math/special_functions/ellint_rd.hpp>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop::detail {

inline void require_semi_axes(const Vec3& axes) {
    for (const double axis : axes) {
        require_positive(axis, "a semi-axis");
    }
    if (axes.maxCoeff() > 1e50 * axes.minCoeff()) {
        throw InputError("the ratio of two semi-axes must not exceed 1e50");
    }
}

inline void require_magnetic(double mu, double bond) {
    require_positive(mu, "mu");
    require_non_negative(bond, "the Bond number");
}

/// R_D(y, z, x), R_D(z, x, y) and R_D(x, y, z).
inline Vec3 carlson_rd(const Vec3& x) {
    using boost::math::ellint_rd;
    return {ellint_rd(x[1], x[2], x[0]), ellint_rd(x[2], x[0], x[1]), ellint_rd(x[0], x[1], x[2])};
}

/// M/H0 along an axis whose demagnetising factor is n.
inline double apparent_susceptibility(double mu, double n) {
    return (mu - 1) / (1 + (mu - 1) * n);
}

}  // namespace ferrodrop::detail

namespace ferrodrop::theory {

/// The semi-axes of the spheroid with the unit sphere's volume, its symmetry axis along z.
inline Vec3 spheroid_axes(double aspect) {
    detail::require_positive(aspect, "the aspect ratio");
    const double b = 1 / std::cbrt(aspect);
    return {b, b, aspect * b};
}

/// The factors along the three semi-axes. They add up to 1.
inline Vec3 demagnetizing_factors(const Vec3& axes) {
    detail::require_semi_axes(axes);
    const Vec3 shape = axes / axes.maxCoeff();
    return shape.prod() / 3 * detail::carlson_rd(shape.cwiseAbs2());
}

/// 4π abc R_G(x, y, z) with x = 1/a² and so on, where 6 R_G = Σ x (y + z) R_D(y, z, x).
inline double ellipsoid_area(const Vec3& axes) {
    detail::require_semi_axes(axes);
    const double least = axes.minCoeff();
    const Vec3 x = (least * axes.cwiseInverse()).cwiseAbs2();
    const Vec3 weights{x[0] * (x[1] + x[2]), x[1] * (x[2] + x[0]), x[2] * (x[0] + x[1])};
    return 2 * pi / 3 * axes.prod() / least * weights.dot(detail::carlson_rd(x));
}

/// The uniform field inside, H_i = H0_i / (1 + (μ−1) n_i), in the frame of the semi-axes.
inline Vec3 interior_field(const Vec3& axes, double mu, const Vec3& applied) {
    detail::require_positive(mu, "mu");
    detail::require_finite(applied.sum(), "the applied field");
    return applied.array() / (1 + (mu - 1) * demagnetizing_factors(axes).array());
}

/// E = area − (Bm/6) abc (μ−1) H0·H. For the mean over a fast field in the x-y plane, pass
/// (1, 1, 0)/√2.
inline double ellipsoid_energy(const Vec3& axes, double mu, double bond,
                               const Vec3& applied = Vec3::UnitZ()) {
    detail::require_magnetic(mu, bond);
    const double magnetic = (mu - 1) * applied.dot(interior_field(axes, mu, applied));
    return ellipsoid_area(axes) - bond / 6 * axes.prod() * magnetic;
}

}  // namespace ferrodrop::theory
