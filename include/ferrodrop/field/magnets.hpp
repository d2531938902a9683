/// Uniformly magnetised cylinders, rings and blocks. Their field is H = (grad grad F) M, where F is
/// the integral of 1/(4 pi r) over the magnet. M is in units of H0.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "ferrodrop/field/varying_fields.hpp"

namespace ferrodrop {

class CylinderMagnet {
public:
    static constexpr bool is_steady = true;

    struct Shape {
        double radius;
        double length;
        Vec3 centre{0, 0, 0};
        Vec3 axis{0, 0, 1};
        /// That of the hole of a ring.
        double inner_radius = 0;
    };

    /// @throws InputError unless the sizes are positive, the hole is narrower than the magnet, and
    /// the axis has a direction.
    FERRODROP_API CylinderMagnet(const Shape& shape, const Vec3& magnetisation);

    FERRODROP_API Vec3 operator()(const Vec3& x, double /*time*/) const;
    /// It is 0 in the magnet.
    FERRODROP_API double source_distance(const Vec3& x) const;

private:
    Shape shape_;
    Vec3 magnetisation_;
};

/// Its edges lie along x, y and z.
class BlockMagnet {
public:
    static constexpr bool is_steady = true;

    /// @throws InputError unless the sides are positive.
    FERRODROP_API BlockMagnet(const Vec3& size, const Vec3& centre, const Vec3& magnetisation);

    FERRODROP_API Vec3 operator()(const Vec3& x, double /*time*/) const;
    /// It is 0 in the magnet.
    FERRODROP_API double source_distance(const Vec3& x) const;

private:
    Vec3 half_, centre_, magnetisation_;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include <boost/math/special_functions/ellint_rd.hpp>
#include <boost/math/special_functions/ellint_rf.hpp>
#include <boost/math/special_functions/ellint_rj.hpp>

namespace ferrodrop {
namespace detail {

/// The closed forms lose three digits for each tenfold distance. From so many half diagonals on,
/// six dipoles with the magnet's second moments are as exact, to 1e-9.
inline constexpr double far_from_magnet = 150;

/// Each of the `spreads` is a principal axis, times the root of three times its second moment.
inline Vec3 distant_field(const Vec3& r, const Vec3& moment, const std::array<Vec3, 3>& spreads) {
    Vec3 sum(0, 0, 0);
    for (const Vec3& spread : spreads) {
        for (const double side : {1, -1}) {
            sum = sum + DipoleField{side * spread, moment / (24 * pi)}(r, 0);
        }
    }
    return sum;
}

/// The second derivatives of F at the distance p from the axis of a cylinder.
struct CylinderHessian {
    double zz = 0, pz = 0;
    /// (dF/dp)/p, and d2F/dp2.
    double around = 0, pp = 0;
};

/// The first two are Derby and Olbert's (2010) in Carlson's integrals. With s and c the sine and
/// the cosine of an angle up to pi/2, `around` has the integral I of s^2 c^2/((c^2 + g^2 s^2)
/// sqrt(c^2 + k s^2)), from the charge of the side (Caciagli and others, 2018).
inline CylinderHessian cylinder_hessian(double a, double half_length, double p, double z) {
    const boost::math::policies::policy<boost::math::policies::promote_double<false>> doubles;
    const double g = (a - p) / (a + p);
    CylinderHessian f;
    for (const double end : {1, -1}) {
        const double height = z + end * half_length;
        const double far = std::hypot(a + p, height);
        // On the rim itself the field is infinite.
        const double k = std::max(std::pow(std::hypot(a - p, height) / far, 2), 1e-28);
        const double rf = boost::math::ellint_rf(0.0, k, 1.0, doubles);
        const double rd = boost::math::ellint_rd(0.0, k, 1.0, doubles);
        const double rj = g == 0 ? 0 : boost::math::ellint_rj(0.0, k, 1.0, g * g, doubles);
        double integral = 0;
        if (g * g < 0.7) {
            integral = (rd - g * g * rj) / (3 * (1 - g * g));
        } else {
            // That would cancel, but here the midpoint rule is exact to rounding.
            for (int i = 0; i < 8; ++i) {
                const double s2 = std::pow(std::sin((i + 0.5) * pi / 16), 2);
                const double c2 = 1 - s2;
                integral += pi / 16 * s2 * c2 / ((c2 + g * g * s2) * std::sqrt(c2 + k * s2));
            }
        }
        const double weight = end * a / (pi * far);
        f.pz += weight * (rf - 2 * rd / 3);
        f.zz += weight * height / (a + p) * (rf + g * (1 - g) * rj / 3);
        f.around -= weight * 4 * a * height / ((a + p) * (a + p)) * integral;
    }
    // So far zz is the induction. The trace is -1 inside and 0 outside.
    f.pp = -f.zz - f.around;
    if (std::abs(z) < half_length && p <= a) {
        f.zz -= p < a ? 1 : 0.5;
    }
    return f;
}

}  // namespace detail

FERRODROP_API CylinderMagnet::CylinderMagnet(const Shape& shape, const Vec3& magnetisation)
    : shape_(shape), magnetisation_(magnetisation) {
    using namespace detail;
    require_positive(shape.radius, "the radius of a cylinder");
    require_positive(shape.length, "the length of a cylinder");
    require_non_negative(shape.inner_radius, "the inner radius of a ring");
    require_positive(shape.radius - shape.inner_radius,
                     "the radius of a ring less its inner radius");
    require_positive(shape.axis.norm(), "the length of a cylinder's axis");
    require_finite(shape.centre.sum() + magnetisation.sum(),
                   "each component of a magnet's centre and magnetisation");
    shape_.axis = direction_of(shape.axis);
}

FERRODROP_API Vec3 CylinderMagnet::operator()(const Vec3& x, double /*time*/) const {
    using namespace detail;
    const auto& [radius, length, centre, axis, hole] = shape_;
    const Vec3 r = x - centre;
    if (r.norm() > far_from_magnet * std::hypot(radius, length / 2)) {
        const Vec3 u =
            std::sqrt(0.75 * (radius * radius + hole * hole)) * Vec3(axis.unitOrthogonal());
        return distant_field(r, pi * (radius - hole) * (radius + hole) * length * magnetisation_,
                             {u, axis.cross(u), length / 2 * axis});
    }
    const Vec3 sideways = across(r, axis);
    const Vec3 outward = direction_of(sideways);
    const double axial = magnetisation_.dot(axis);
    const double radial = magnetisation_.dot(outward);
    const Vec3 azimuthal = magnetisation_ - axial * axis - radial * outward;
    const auto of_solid = [&, along = axis, half = length / 2](double a) {
        const CylinderHessian f = cylinder_hessian(a, half, sideways.norm(), r.dot(along));
        return (f.pp * radial + f.pz * axial) * outward + (f.pz * radial + f.zz * axial) * along +
               f.around * azimuthal;
    };
    return hole > 0 ? of_solid(radius) - of_solid(hole) : of_solid(radius);
}

FERRODROP_API double CylinderMagnet::source_distance(const Vec3& x) const {
    using namespace detail;
    const Vec3 r = x - shape_.centre;
    const double p = across(r, shape_.axis).norm();
    return std::hypot(std::max({0.0, p - shape_.radius, shape_.inner_radius - p}),
                      std::max(0.0, std::abs(r.dot(shape_.axis)) - shape_.length / 2));
}

FERRODROP_API BlockMagnet::BlockMagnet(const Vec3& size, const Vec3& centre,
                                       const Vec3& magnetisation)
    : half_(detail::operator/(size, 2)), centre_(centre), magnetisation_(magnetisation) {
    for (const double side : size) {
        detail::require_positive(side, "each side of a block");
    }
    detail::require_finite(centre.sum() + magnetisation.sum(),
                           "each component of a magnet's centre and magnetisation");
}

// Sums over the corners (Engel-Herbert and Hesjedal, 2005), for the point's mirror image in the
// first octant, where they cancel least.
FERRODROP_API Vec3 BlockMagnet::operator()(const Vec3& x, double /*time*/) const {
    using namespace detail;
    const Vec3 r = x - centre_;
    if (r.norm() > far_from_magnet * half_.norm()) {
        return distant_field(r, 8 * half_[0] * half_[1] * half_[2] * magnetisation_,
                             {Vec3(half_[0], 0, 0), Vec3(0, half_[1], 0), Vec3(0, 0, half_[2])});
    }
    Vec3 field(0, 0, 0);
    for (int corner = 0; corner < 8; ++corner) {
        const Vec3 side =
            from_entries<Vec3>([&](int c) { return (corner >> c) % 2 == 0 ? 1.0 : -1.0; });
        const Vec3 d =
            from_entries<Vec3>([&](int c) { return std::abs(r[c]) + side[c] * half_[c]; });
        const double weight = side[0] * side[1] * side[2] / (4 * pi);
        const double length = d.norm();
        for (int i = 0; i < 3; ++i) {
            const int j = (i + 1) % 3;
            const int k = (i + 2) % 3;
            if (d[i] != 0) {
                field[i] -= weight * std::atan(d[j] * d[k] / (d[i] * length)) * magnetisation_[i];
            }
            const double sum =
                d[i] >= 0 ? length + d[i] : (d[j] * d[j] + d[k] * d[k]) / (length - d[i]);
            // On an edge itself the field is infinite.
            const double mixed = weight * std::log(std::max(sum / half_.norm(), 1e-28)) *
                                 ((r[j] < 0) == (r[k] < 0) ? 1 : -1);
            field[j] += mixed * magnetisation_[k];
            field[k] += mixed * magnetisation_[j];
        }
    }
    return field;
}

FERRODROP_API double BlockMagnet::source_distance(const Vec3& x) const {
    return detail::from_entries<Vec3>(
               [&](int c) { return std::max(0.0, std::abs(x[c] - centre_[c]) - half_[c]); })
        .norm();
}

}  // namespace ferrodrop
#endif
