/// What the layers of Stokes flow and of magnetostatics give off the surface besides their values.
/// Derivatives are by the target. Like their layers, these have no factor 1/(8 pi) or 1/(4 pi), and
/// the viscosity is 1. Nine outputs are a symmetric matrix.
#pragma once

#include "ferrodrop/kernel/kernel.hpp"

namespace ferrodrop {
namespace detail {

/// diagonal I + r s + s r.
template <Number T>
Tuple<T, 9> symmetric_matrix(const T& diagonal, const Tuple<T, 3>& r, const Tuple<T, 3>& s) {
    return Tuple<T, 9>::generate([&](int k) {
        const T entry = r[k / 3] * s[k % 3] + s[k / 3] * r[k % 3];
        return k % 4 == 0 ? entry + diagonal : entry;
    });
}

}  // namespace detail

/// -2 (r.f)/r^3.
struct StokesletPressure {
    static constexpr int inputs = 3;
    static constexpr int outputs = 1;

    template <Number T>
    Tuple<T, 1> operator()(const Pair<T>& pair, const Tuple<T, 3>& force) const {
        return {dot(pair.r, force) * pair.template over_power<3>(-2)};
    }
};

/// 6 r r (r.f)/r^5.
struct StokesletStress {
    static constexpr int inputs = 3;
    static constexpr int outputs = 9;

    template <Number T>
    Tuple<T, 9> operator()(const Pair<T>& pair, const Tuple<T, 3>& force) const {
        const T strength = dot(pair.r, force) * pair.template over_power<5>(3);
        return detail::symmetric_matrix(T(0), pair.r, strength * pair.r);
    }
};

/// 12 (r.v)(r.n)/r^5 - 4 (v.n)/r^3.
struct StressletPressure {
    static constexpr int inputs = 3;
    static constexpr int outputs = 1;

    template <Number T>
    Tuple<T, 1> operator()(const Pair<T>& pair, const Tuple<T, 3>& v) const {
        const auto& n = pair.source_normal;
        const T along = dot(pair.r, v) * dot(pair.r, n) * pair.template inverse_power<2>();
        return {(T(12) * along - T(4) * dot(v, n)) * pair.template inverse_power<3>()};
    }
};

/// 4 (v.n) I/r^3 + r s + s r, with s = 6 [(r.n) v + (r.v) n - 5 (r.v)(r.n) r/r^2]/r^5.
struct StressletStress {
    static constexpr int inputs = 3;
    static constexpr int outputs = 9;

    template <Number T>
    Tuple<T, 9> operator()(const Pair<T>& pair, const Tuple<T, 3>& v) const {
        const auto& n = pair.source_normal;
        const T rv = dot(pair.r, v);
        const T rn = dot(pair.r, n);
        const auto s =
            rn * v + rv * n - (T(5) * rv * rn * pair.template inverse_power<2>()) * pair.r;
        return detail::symmetric_matrix(T(4) * dot(v, n) * pair.template inverse_power<3>(), pair.r,
                                        (T(6) * pair.template inverse_power<5>()) * s);
    }
};

/// q r/r^3.
struct MonopoleGradient {
    static constexpr int inputs = 1;
    static constexpr int outputs = 3;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 1>& charge) const {
        return (charge[0] * pair.template inverse_power<3>()) * pair.r;
    }
};

/// q (3 r r/r^2 - I)/r^3, the gradient of a charge's field.
struct MonopoleHessian {
    static constexpr int inputs = 1;
    static constexpr int outputs = 9;

    template <Number T>
    Tuple<T, 9> operator()(const Pair<T>& pair, const Tuple<T, 1>& charge) const {
        const T strength = charge[0] * pair.template inverse_power<3>();
        return detail::symmetric_matrix(
            -strength, pair.r, (T(1.5) * strength * pair.template inverse_power<2>()) * pair.r);
    }
};

/// q (n - 3 (r.n) r/r^2)/r^3.
struct DipoleGradient {
    static constexpr int inputs = 1;
    static constexpr int outputs = 3;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 1>& moment) const {
        const auto& n = pair.source_normal;
        const T along = T(3) * dot(pair.r, n) * pair.template inverse_power<2>();
        return (moment[0] * pair.template inverse_power<3>()) * (n - along * pair.r);
    }
};

}  // namespace ferrodrop
