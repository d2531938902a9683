/// The kernels of the paper's formulas for the field on the surface, without their 1/(4 pi).
/// n is the normal at the source, m that at the target, and g = grad_x(1/r) = -r/r^3.
#pragma once

#include "ferrodrop/kernel/kernel.hpp"

namespace ferrodrop {

/// m.[h (g.n) - h x (n x g)]: the normal field of the surface current n x h.
struct CurrentKernel {
    static constexpr int inputs = 3;
    static constexpr int outputs = 1;
    static constexpr bool strongly_singular = true;

    template <Number T>
    Tuple<T, 1> operator()(const Pair<T>& pair, const Tuple<T, 3>& h) const {
        const auto& n = pair.source_normal;
        const auto field = cross(h, cross(n, pair.r)) - dot(pair.r, n) * h;
        return {dot(pair.target_normal, field) * pair.template inverse_power<3>()};
    }
};

namespace detail {

/// q m x g: the tangential field of a charge, turned by a right angle.
struct TurnedCharge {
    static constexpr int inputs = 1;
    static constexpr int outputs = 3;
    static constexpr bool strongly_singular = true;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 1>& charge) const {
        return (charge[0] * pair.template inverse_power<3>()) * cross(pair.r, pair.target_normal);
    }
};

/// (m - n) x g, whose closed-surface integral is that of m x g.
struct TurnedUnitCharge {
    static constexpr int inputs = 1;
    static constexpr int outputs = 3;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 1>& charge) const {
        return (charge[0] * pair.template inverse_power<3>()) *
               cross(pair.r, pair.target_normal - pair.source_normal);
    }
};

/// -(n.g)(1 - n.m) + k (n.m)/r for the density {1, k = k1 + k2}: the shape factor of Appendix B.
struct ShapeFactor {
    static constexpr int inputs = 2;
    static constexpr int outputs = 1;

    template <Number T>
    Tuple<T, 1> operator()(const Pair<T>& pair, const Tuple<T, 2>& density) const {
        const T cosine = dot(pair.source_normal, pair.target_normal);
        const T solid_angle = dot(pair.r, pair.source_normal) * pair.template inverse_power<3>();
        return {density[0] * solid_angle * (T(1) - cosine) +
                density[1] * cosine * pair.inverse_distance};
    }
};

}  // namespace detail
}  // namespace ferrodrop
