/// Small smooth changes of a shape, to seed its instabilities.
#pragma once

#include <cmath>
#include <complex>
#include <random>

#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop {

/// Adds amplitude cos(n theta) to the radius of the outline around z, and less further in.
template <Mesh M>
M perturbed(const M& mesh, int n, double amplitude) {
    detail::require_positive(n, "the mode number");
    detail::require_finite(amplitude, "the amplitude");
    Vectors arms = mesh.positions().rowwise() - moments(mesh).centroid.transpose();
    arms.col(2).setZero();
    const double rim = arms.rowwise().norm().maxCoeff();
    for (Index i = 0; i < mesh.size(); ++i) {
        arms.row(i) *=
            amplitude / rim * std::pow(std::complex(arms(i, 0), arms(i, 1)) / rim, n).real();
    }
    return mesh.moved(mesh.positions() + arms);
}

/// Moves the surface along its normal by a sum of random waves, no shorter than the drop's radius,
/// with this root mean square. A seed gives the same shape on every mesh and platform.
template <Mesh M>
M roughened(const M& mesh, double amplitude, unsigned seed) {
    detail::require_non_negative(amplitude, "the amplitude");
    constexpr int waves = 32;
    std::mt19937 engine(seed);
    const auto uniform = [&] { return engine() / 2147483648.0 - 1; };
    const double wavenumber = 2 * pi / (std::sqrt(3.0) * moments(mesh).radius());
    Scalars height = Scalars::Zero(mesh.size());
    for (int wave = 0; wave < waves; ++wave) {
        const Vec3 k{wavenumber * uniform(), wavenumber * uniform(), wavenumber * uniform()};
        height += ((mesh.positions() * k).array() + pi * uniform()).cos().matrix();
    }
    height *= amplitude * std::sqrt(2.0 / waves);
    return mesh.moved(mesh.positions() + height.asDiagonal() * mesh.normals());
}

}  // namespace ferrodrop
