/// Stokes flow between the planes z = 0 and z = W, one horizontal wave exp(i k s) at a time. A
/// velocity has the components along the wave, across it, and up.
#pragma once

#include <array>
#include <complex>

#include "ferrodrop/kernel/functions.hpp"
#include "ferrodrop/kernel/stokes.hpp"

namespace ferrodrop::detail {

/// Three complex components.
struct WaveAmplitude {
    Tuple<Pack, 3> real, imaginary;
};

// What a source makes on a plane at the distance q/k above it (side 1) or below it (side -1), over
// (2 pi/k) exp(-q). They follow from the transform of r, which is -2 pi (1 + q) exp(-q)/k^3.

inline WaveAmplitude wave_of(Stokeslet /*kind*/, const Tuple<Pack, 3>& f,
                             const Tuple<Pack, 3>& /*normal*/, double /*k*/, Pack q, double side) {
    return {{(1 - q) * f[0], 2 * f[1], (1 + q) * f[2]}, {-side * q * f[2], 0, -side * q * f[0]}};
}

inline WaveAmplitude wave_of(Stresslet /*kind*/, const Tuple<Pack, 3>& v, const Tuple<Pack, 3>& n,
                             double k, Pack q, double side) {
    const Pack shear = v[0] * n[2] + v[2] * n[0];
    const Pack stretch = v[2] * n[2] - v[0] * n[0];
    const Pack trace = dot(v, n);
    return {Pack(2 * k * side) *
                Tuple<Pack, 3>{(1 - q) * shear, v[1] * n[2] + v[2] * n[1], q * stretch + trace},
            Pack(2 * k) * Tuple<Pack, 3>{(1 - q) * stretch - trace, -(v[0] * n[1] + v[1] * n[0]),
                                         -q * shear}};
}

using WallWave = std::array<std::complex<double>, 3>;

/// The flow over one plane on which it is g is (g + q growth(g)) exp(-q), at the distance q/k above
/// the plane (side 1) or below it (side -1).
inline WallWave growth(const WallWave& g, double side) {
    const std::complex<double> i(0, side);
    return {-g[0] - i * g[2], 0, g[2] - i * g[0]};
}

inline WallWave carried_over(const WallWave& g, double q, double side) {
    const WallWave slope = growth(g, side);
    return {(g[0] + q * slope[0]) * std::exp(-q), g[1] * std::exp(-q),
            (g[2] + q * slope[2]) * std::exp(-q)};
}

/// A source makes the waves `on` the floor and the ceiling, which each wall cancels by its first
/// image. These are the waves that the two must give off besides, for all later images. q is k W.
inline std::array<WallWave, 2> later_images(const std::array<WallWave, 2>& on, double q) {
    const auto less = [](const WallWave& a, const WallWave& b) {
        return WallWave{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    };
    const WallWave right = carried_over(less(on[1], carried_over(on[0], q, 1)), q, -1);
    // One less a round trip is {{along, -mixed}, {mixed, up}} in those two components.
    const double decay = std::exp(-2 * q);
    const double across = -std::expm1(-2 * q);
    const double along = across - decay * (2 * q * q - 2 * q);
    const double up = across - decay * (2 * q * q + 2 * q);
    const std::complex<double> mixed(0, 2 * q * q * decay);
    const double determinant = across * across - 4 * q * q * decay;
    const WallWave floor{(up * right[0] + mixed * right[2]) / determinant, right[1] / across,
                         (along * right[2] - mixed * right[0]) / determinant};
    return {floor, carried_over(less(on[0], floor), q, 1)};
}

/// cos x and sin x to 1e-11: Taylor's series at a quarter of the angle, doubled twice.
inline std::array<Pack, 2> cosine_and_sine(Pack x) {
    constexpr double rounder = 6755399441055744;  // 1.5 * 2^52, whose neighbours are 1 apart
    const Pack turns = x * (0.5 / std::numbers::pi);
    const Pack angle = (turns - ((turns + rounder) - rounder)) * (std::numbers::pi / 2);
    const Pack square = angle * angle;
    Pack cosine = 1;
    Pack sine = 1;
    for (int n = 12; n > 0; n -= 2) {
        cosine = 1 - cosine * square * (1.0 / (n * (n - 1)));
        sine = 1 - sine * square * (1.0 / (n * (n + 1)));
    }
    sine *= angle;
    for (int doubling = 0; doubling < 2; ++doubling) {
        sine = 2 * sine * cosine;
        cosine = 2 * cosine * cosine - 1;
    }
    return {cosine, sine};
}

}  // namespace ferrodrop::detail
