/// Shortens the series of a surface by sliding its parametrisation, as spectral condensation does
/// for plasma equilibria. A tip that has bent away from the axis of the best ellipsoid then needs a
/// third fewer degrees.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "ferrodrop/linear/dense/solve.hpp"
#include "ferrodrop/mesh/spectral/spectral_conversion.hpp"

namespace ferrodrop::detail {

/// The tangent fields on the sphere, up to degree 5, that keep the mirrors of a mesh, at its nodes.
inline std::vector<Vectors> sliding_fields(const SpectralMesh& mesh) {
    const Harmonics low(5, 5);
    const Table values = harmonics_at(low, mesh.directions());
    std::vector<Vectors> fields;
    for (const Harmonic& h : low.all()) {
        for (int c = 0; c < 3; ++c) {
            if (std::ranges::all_of(mesh.mirrors(),
                                    [&](Mirror m) { return m.parity(h) == m.sign(c); })) {
                fields.push_back(tabulate(mesh.size(), [&](Index i) {
                    return values(h.index, i) * across(Vec3::Unit(c), at(mesh.directions(), i));
                }));
            }
        }
    }
    return fields;
}

/// One Gauss-Newton step on the weighted upper spectrum. Empty if it gains little.
inline std::optional<SpectralMesh> condensed(const SpectralMesh& mesh) {
    // The damping keeps a slide near 0.05 radians or less, where it acts linearly.
    constexpr double steepness = 7, damping = 100, worthwhile = 0.93;
    const SphereGrid& grid = mesh.basis().nodes;
    const Scalars weights = grid.harmonics().each([&](const Harmonic& h) {
        return 4 * h.l > mesh.degree() ? std::exp(steepness * h.l / mesh.degree()) : 0;
    });
    const auto weighted = [&](const Table& series) -> Scalars {
        return flattened(weights.asDiagonal() * series);
    };
    const Vectors by_theta = grid.theta_derivative(mesh.coefficients());
    const Vectors by_phi = grid.values(grid.harmonics().phi_derivative(mesh.coefficients()));
    const std::vector<Vectors> fields = sliding_fields(mesh);
    const Scalars spectrum = weighted(mesh.coefficients());
    Table effects(spectrum.size(), std::ssize(fields));
    for (Index k = 0; k < effects.cols(); ++k) {
        effects.col(k) = weighted(grid.coefficients(tabulate(mesh.size(), [&](Index i) {
            const Vec3 u = at(mesh.directions(), i);
            const Vec3 slide = at(fields[k], i);
            const double squared_sine = 1 - u.z() * u.z();
            return -slide.z() / std::sqrt(squared_sine) * at(by_theta, i) +
                   u.cross(slide).z() / squared_sine * at(by_phi, i);
        })));
    }
    Table normal = overlaps(effects, effects);
    normal.diagonal().array() += damping * spectrum.squaredNorm();
    const Scalars amounts = -solve_dense(normal, overlaps(effects, spectrum));
    if (!((spectrum + product(effects, amounts)).norm() < worthwhile * spectrum.norm())) {
        return std::nullopt;
    }
    Vectors directions = mesh.directions();
    for (Index k = 0; k < effects.cols(); ++k) {
        directions += amounts[k] * fields[k];
    }
    const SpectralMesh slid =
        mesh.moved(series_at(grid.harmonics(), mesh.coefficients(), directions));
    return weighted(slid.coefficients()).norm() < worthwhile * spectrum.norm() ? std::optional(slid)
                                                                               : std::nullopt;
}

}  // namespace ferrodrop::detail
