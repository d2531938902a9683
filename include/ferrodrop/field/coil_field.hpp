/// The field of a thin circular coil of radius a. At the distance p from its axis and the height z,
/// Biot and Savart's law gives, in units of the field at the centre,
///
///     H_p = 2 a^2/(3 pi) z (C - S),   H_z = 2 a^2/(3 pi) ((a - p) C + (a + p) S),
///
/// with Carlson's C = R_D(0, far, near) and S = R_D(0, near, far) of the squared distances to the
/// nearest and the farthest point of the wire.
#pragma once

#include <boost/math/special_functions/ellint_rd.hpp>
#include <cmath>

#include "ferrodrop/field/field.hpp"

namespace ferrodrop {

class CoilField {
public:
    static constexpr bool is_steady = true;

    /// `strength` is the field at the centre, along the axis.
    /// @throws InputError unless the radius is positive and the axis has a direction.
    explicit CoilField(double radius, const Vec3& centre = Vec3::Zero(), double strength = 1,
                       const Vec3& axis = Vec3::UnitZ())
        : radius_(radius), strength_(strength), centre_(centre), axis_(axis.normalized()) {
        detail::require_positive(radius, "the radius of a coil");
        detail::require_finite(centre.sum(), "each coordinate of the centre of a coil");
        detail::require_finite(strength, "the strength of a coil");
        detail::require_positive(axis.norm(), "the length of a coil's axis");
    }

    /// It is 0 on the wire.
    Vec3 operator()(const Vec3& x, double /*time*/) const {
        const double z = axis_.dot(x - centre_);
        const Vec3 outward = x - centre_ - z * axis_;
        const double p = outward.norm();
        const double near = (radius_ - p) * (radius_ - p) + z * z;
        const double far = (radius_ + p) * (radius_ + p) + z * z;
        if (near < 1e-28 * far) {
            return Vec3::Zero();
        }
        const boost::math::policies::policy<boost::math::policies::promote_double<false>> doubles;
        const double c = boost::math::ellint_rd(0.0, far, near, doubles);
        const double s = boost::math::ellint_rd(0.0, near, far, doubles);
        return 2 * strength_ * radius_ * radius_ / (3 * pi) *
               (z * (c - s) * outward.normalized() +
                ((radius_ - p) * c + (radius_ + p) * s) * axis_);
    }

    double source_distance(const Vec3& x) const {
        const double z = axis_.dot(x - centre_);
        return std::hypot((x - centre_ - z * axis_).norm() - radius_, z);
    }

private:
    double radius_;
    double strength_;
    Vec3 centre_;
    Vec3 axis_;
};

}  // namespace ferrodrop
