/// What a no-slip plane adds to the flow u of a source, by Lorentz's reflection:
///
///     -u + 2 z J grad u_z + z^2 J grad p,
///
/// with all three taken at the target's mirror image. z is the target's height over the plane, and
/// J reverses the z component. For the Stokeslet this is Blake's image system. The target of these
/// kernels is that mirror image, and its "normal" is (0, 0, z).
#pragma once

#include "ferrodrop/kernel/stokes.hpp"

namespace ferrodrop {

template <Kernel Source>
struct WallImage;

template <>
struct WallImage<Stokeslet> {
    static constexpr int inputs = 3;
    static constexpr int outputs = 3;
    static constexpr bool single_precision = true;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 3>& force) const {
        const T z = pair.target_normal[2];
        const T source_height = pair.r[2] - z;
        const T inverse_square = pair.template inverse_power<2>();
        const T along = dot(pair.r, force);
        const T factor = T(2) * z * inverse_square;
        auto turned =
            (factor * (force[2] + T(3) * source_height * along * inverse_square)) * pair.r -
            (factor * source_height) * force;
        turned[2] = factor * along - turned[2];
        return pair.inverse_distance * (turned - force - (along * inverse_square) * pair.r);
    }
};

template <>
struct WallImage<Stresslet> {
    static constexpr int inputs = 3;
    static constexpr int outputs = 3;
    static constexpr bool single_precision = true;

    template <Number T>
    Tuple<T, 3> operator()(const Pair<T>& pair, const Tuple<T, 3>& velocity) const {
        const auto& normal = pair.source_normal;
        const T twice_z = T(2) * pair.target_normal[2];
        const T heights = twice_z * (pair.r[2] - pair.target_normal[2]);
        const T a = dot(pair.r, velocity);
        const T b = dot(pair.r, normal);
        const T radial = twice_z * pair.target_normal[2] * dot(velocity, normal) +
                         T(5) * heights * a * b * pair.template inverse_power<2>();
        auto turned = (heights * b) * velocity + (heights * a) * normal - radial * pair.r;
        turned[2] = -turned[2] - twice_z * a * b;
        return (T(6) * pair.template inverse_power<5>()) * ((a * b) * pair.r + turned);
    }
};

}  // namespace ferrodrop
