// The errors of the spectral surface on the reference cases, for tests and benchmarks alike.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/simulation/one_drop/stability.hpp"

#include "support/spectral_reference.hpp"

namespace fd = ferrodrop;

namespace spectral_cases {

inline double length_over_width(const fd::SpectralMesh& mesh) {
    return mesh.position(0, 0).z() / mesh.position(fd::pi / 2, 0).x();
}

// The larger relative error of the two measures of elongation.
inline double aspect_error(const fd::SpectralMesh& mesh, double outline, double inertia) {
    const fd::Vec3 axes = fd::semi_axes(mesh);
    return std::max(std::abs(length_over_width(mesh) / outline - 1),
                    std::abs(axes[0] / axes[2] / inertia - 1));
}

inline const fd::ConstantField skew_field{fd::Vec3::Ones().normalized()};

inline fd::SpectralMesh triaxial(int degree) {
    return fd::spectral_ellipsoid({1.5, 1, 2.0 / 3}, degree);
}

// The relative 2-norm over the six rates.
inline double moment_rate_error(const fd::SpectralMesh& mesh, const fd::Vectors& velocity,
                                const reference::MomentRates& row) {
    const fd::Scalars flux = fd::dots(velocity, mesh.normals()).cwiseProduct(mesh.weights());
    fd::Mat3 rates = fd::Mat3::Zero();
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const fd::Vec3 x = fd::at(mesh.positions(), i);
        rates += flux[i] * x * x.transpose();
    }
    rates /= fd::volume(mesh);
    const std::array found{rates(0, 0), rates(1, 1), rates(2, 2),
                           rates(0, 1), rates(0, 2), rates(1, 2)};
    double miss = 0;
    double size = 0;
    for (int k = 0; k < 6; ++k) {
        miss = std::hypot(miss, found[k] - row.rates[k]);
        size = std::hypot(size, row.rates[k]);
    }
    return miss / size;
}

inline double moment_rate_error(int degree, const reference::MomentRates& row) {
    const fd::SpectralMesh mesh = triaxial(degree);
    const auto model =
        fd::SpectralScheme{}.model({.mu = 10, .bond = row.bond, .lambda = row.lambda}, skew_field);
    return moment_rate_error(mesh, model.solve(mesh).velocity, row);
}

// The largest error of a semi-axis in a rotating field.
inline double rotating_run_error(const reference::Run& run) {
    fd::Simulation drop{fd::spectral_sphere(), fd::Fluid{run.mu, run.bond, run.lambda},
                        fd::RotatingField{run.omega}};
    double worst = 0;
    for (const auto& [t, a, b, c] : run.semi_axes) {
        drop.run_until(t);
        worst = std::max(
            worst, (fd::semi_axes(drop.now().mesh) - fd::Vec3(a, b, c)).cwiseAbs().maxCoeff());
    }
    return worst;
}

// The largest error of the aspect in a constant field.
inline double axial_run_error(const reference::Run& run, fd::Symmetry symmetry) {
    const fd::Vec3 axes = fd::Vec3(1, 1, run.start_aspect) / std::cbrt(run.start_aspect);
    fd::Simulation drop{fd::spectral_ellipsoid(axes, 12, symmetry),
                        fd::Fluid{run.mu, run.bond, run.lambda}};
    double worst = 0;
    for (const auto& [t, outline] : run.outlines) {
        drop.run_until(t);
        worst = std::max(worst, aspect_error(drop.now().mesh, outline, run.aspect_at(t)));
    }
    return worst;
}

inline double equilibrium_error(const std::array<double, 4>& row) {
    return aspect_error(fd::find_equilibrium({{.mu = row[0], .bond = row[1]}}).mesh, row[2],
                        row[3]);
}

// The branch with mu = 30 as far as degree 20 holds it, which is well past its first fold.
inline fd::Branch folded_branch() {
    return fd::trace_branch({{.mu = 30, .bond = 4}}, {.max_degree = 20});
}

inline fd::Stability oblate_stability(double bond, int max_n) {
    const fd::SteadyProblem problem{{.mu = 10, .bond = bond, .lambda = 7.6}, fd::AveragedField{}};
    return fd::stability(problem, fd::find_equilibrium(problem), {.max_n = max_n});
}

// The largest error of the semi-axes and the five growth rates.
inline double starfish_error(const std::array<double, 8>& row) {
    const fd::Stability found = oblate_stability(row[0], 6);
    double worst =
        (fd::semi_axes(found.mesh) - fd::Vec3(row[1], row[1], row[2])).cwiseAbs().maxCoeff();
    for (int n = 2; n <= 6; ++n) {
        worst = std::max(worst, std::abs(found.mode(n).growth_rate - row[n + 1]));
    }
    return worst;
}

// The relative error of the Bm at which a growth rate vanishes, by a secant across it.
inline double threshold_error(int n, double bond) {
    constexpr double offset = 5e-4;
    const double below = oblate_stability(bond * (1 - offset), n).mode(n).growth_rate;
    const double above = oblate_stability(bond * (1 + offset), n).mode(n).growth_rate;
    return std::abs(offset * (above + below) / (above - below));
}

}  // namespace spectral_cases
