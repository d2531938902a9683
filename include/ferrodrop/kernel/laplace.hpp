/// The kernels of magnetostatics, without their factor 1/(4 pi).
#pragma once

#include <numbers>

#include "ferrodrop/kernel/kernel.hpp"

namespace ferrodrop {

/// q/r, the potential of a charge.
struct Monopole {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <Number T>
    Tuple<T, 1> operator()(const Pair<T>& pair, const Tuple<T, 1>& charge) const {
        return pair.inverse_distance * charge;
    }
};

/// q n.grad_x(1/r) = -q (r.n)/r^3, the potential of a dipole along the source's normal.
struct Dipole {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;
    static constexpr bool single_precision = true;
    static constexpr double closed_surface_integral = -2 * std::numbers::pi;
    using Partner = Monopole;

    template <Number T>
    Tuple<T, 1> operator()(const Pair<T>& pair, const Tuple<T, 1>& moment) const {
        return (dot(pair.r, pair.source_normal) * pair.template over_power<3>(-1)) * moment;
    }

    /// a times this plus b times its partner, from one root.
    template <Number T>
    Tuple<T, 1> plus(double a, Partner /*partner*/, double b, const Pair<T>& pair,
                     const Tuple<T, 1>& density) const {
        const T slope = dot(pair.r, pair.source_normal) * pair.template inverse_power<2>();
        return (pair.inverse_distance * (T(b) - T(a) * slope)) * density;
    }
};

}  // namespace ferrodrop
