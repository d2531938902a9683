/// The kernels of Stokes flow, without their factor 1/(8 pi).
#pragma once

#include <numbers>

#include "ferrodrop/kernel/kernel.hpp"

namespace ferrodrop {

/// G f = f/r + r (r.f)/r^3, the flow of a point force.
struct Stokeslet {
    static constexpr int inputs = 3;
    static constexpr int outputs = 3;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 3>& force) const {
        const T along = dot(pair.r, force) * pair.template inverse_power<2>();
        return pair.inverse_distance * (force + along * pair.r);
    }
};

/// G n f, the flow of a force f along the source's normal. Its integral vanishes for constant f.
struct NormalStokeslet {
    static constexpr int inputs = 1;
    static constexpr int outputs = 3;
    static constexpr bool single_precision = true;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 1>& load) const {
        return load[0] * Stokeslet{}(pair, pair.source_normal);
    }
};

/// v T n = -6 r (r.v)(r.n)/r^5.
struct Stresslet {
    static constexpr int inputs = 3;
    static constexpr int outputs = 3;
    static constexpr bool single_precision = true;
    static constexpr double closed_surface_integral = -4 * std::numbers::pi;
    static constexpr bool symmetric_matrix = true;
    using Partner = Stokeslet;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 3>& velocity) const {
        const T strength = dot(pair.r, velocity) * dot(pair.r, pair.source_normal);
        return (pair.template over_power<5>(-6) * strength) * pair.r;
    }

    /// a times this plus b times its partner, from one root.
    template <Number T>
    Tuple<T, 3> plus(double a, Partner /*partner*/, double b, const Pair<T>& pair,
                     const Tuple<T, 3>& density) const {
        const T slope = dot(pair.r, pair.source_normal) * pair.template inverse_power<2>();
        const T along = dot(pair.r, density) * pair.template inverse_power<3>();
        return (T(b) * pair.inverse_distance) * density +
               (along * (T(b) - T(6 * a) * slope)) * pair.r;
    }

    /// The responses to `weight` times each unit vector, without the products with zero.
    template <Number T>
    Tuple<T, 9> matrix(const Pair<T>& pair, const T& weight) const {
        const T strength = weight * dot(pair.r, pair.source_normal);
        auto row = (pair.template over_power<5>(-6) * strength) * pair.r;
        return Tuple<T, 9>::generate([&](int entry) { return row[entry / 3] * pair.r[entry % 3]; });
    }
};

/// A bounded kernel whose closed-surface integral is that of -(k1 + k2) G n, the flow driven by a
/// uniform tension. With n at the source and m at the target it is
/// [(r.n) m + (r.m) n + (1 - n.m) r - 3 r (r.(n + m))(r.n)/r^2] / r^3.
struct CapillaryKernel {
    static constexpr int inputs = 1;
    static constexpr int outputs = 3;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 1>& tension) const {
        const auto& n = pair.source_normal;
        const auto& m = pair.target_normal;
        const T rn = dot(pair.r, n);
        const T rm = dot(pair.r, m);
        const T radial =
            T(1) - dot(n, m) - T(3) * (rn + rm) * rn * pair.template inverse_power<2>();
        return (tension[0] * pair.template inverse_power<3>()) *
               (rn * m + rm * n + radial * pair.r);
    }
};

}  // namespace ferrodrop
