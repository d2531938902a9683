/// Fields that vary in space: a constant gradient, and a point dipole.
#pragma once

#include <cmath>

#include "ferrodrop/field/field.hpp"

namespace ferrodrop {

/// value + gradient x.
class GradientField {
public:
    static constexpr bool is_steady = true;

    /// @throws InputError unless the gradient is symmetric and has no trace, as Maxwell demands.
    FERRODROP_API GradientField(const Vec3& value, const Mat3& gradient);

    /// (-slope x/2, -slope y/2, strength + slope z).
    FERRODROP_API GradientField(double strength, double slope);

    FERRODROP_API Vec3 operator()(const Vec3& x, double time) const;

private:
    Vec3 value_;
    Mat3 gradient_;
};

/// (3 (m.r) r/r^2 - m)/r^3 with r = x - centre, and 0 at the centre. The moment m is the SI one
/// over 4 pi H0 R^3.
struct DipoleField {
    static constexpr bool is_steady = true;

    Vec3 centre = Vec3::Zero();
    Vec3 moment = Vec3::UnitZ();

    FERRODROP_API Vec3 operator()(const Vec3& x, double /*time*/) const;
    double source_distance(const Vec3& x) const { return detail::distance(x, centre); }
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

FERRODROP_API GradientField::GradientField(const Vec3& value, const Mat3& gradient)
    : value_(value), gradient_(gradient) {
    detail::require_finite(value.sum() + gradient.sum(), "each entry of a gradient field");
    using namespace detail;
    const Mat3 mirrored = from_entries<Mat3>([&](int k) { return gradient(k / 3, k % 3); });
    const double trace = gradient(0, 0) + gradient(1, 1) + gradient(2, 2);
    if (largest_entry(gradient - mirrored) + std::abs(trace) > 1e-9 * largest_entry(gradient)) {
        throw InputError(
            "a field has no curl and no divergence, so its gradient must be "
            "symmetric with a trace of 0, such as diag(-g/2, -g/2, g)");
    }
}

FERRODROP_API GradientField::GradientField(double strength, double slope)
    : GradientField({0, 0, strength}, detail::from_entries<Mat3>([slope](int k) {
                        return k == 8 ? slope : (k % 4 == 0 ? -slope / 2 : 0);
                    })) {}

FERRODROP_API Vec3 GradientField::operator()(const Vec3& x, double /*time*/) const {
    using namespace detail;
    return value_ + gradient_ * x;
}

FERRODROP_API Vec3 DipoleField::operator()(const Vec3& x, double /*time*/) const {
    using namespace detail;
    const Vec3 r = x - centre;
    const double squared = r.squaredNorm();
    if (squared == 0) {
        return Vec3::Zero();
    }
    return (3 * moment.dot(r) / squared * r - moment) / (squared * std::sqrt(squared));
}

}  // namespace ferrodrop
#endif
