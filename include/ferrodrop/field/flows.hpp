/// Ambient flows: the Stokes flow u(x, t) that the outer fluid would have without the drops.
#pragma once

#include <concepts>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop {

template <class F>
concept Flow = std::copy_constructible<F> && requires(const F& flow, Vec3 x, double t) {
    { flow(x, t) } -> OwnsItsNumbers<Vec3>;
};

/// (rate y, 0, 0). The rate is the capillary number.
struct ShearFlow {
    static constexpr bool is_steady = true;

    double rate = 0;

    Vec3 operator()(const Vec3& x, double /*time*/) const { return {rate * x.y(), 0, 0}; }
};

/// (rate (z - floor), 0, 0): a shear flow that is at rest on a floor. The rate is the capillary
/// number.
struct CouetteFlow {
    static constexpr bool is_steady = true;

    double rate = 0;
    double floor = 0;

    Vec3 operator()(const Vec3& x, double /*time*/) const { return {rate * (x.z() - floor), 0, 0}; }
};

/// rate (-x/2, -y/2, z).
struct ExtensionalFlow {
    static constexpr bool is_steady = true;

    double rate = 0;

    Vec3 operator()(const Vec3& x, double /*time*/) const {
        return rate * Vec3{-x.x() / 2, -x.y() / 2, x.z()};
    }
};

}  // namespace ferrodrop
