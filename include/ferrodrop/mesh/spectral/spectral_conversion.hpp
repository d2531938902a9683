/// From any Mesh to a spectral one, by a least-squares fit of its radius, and back to triangles.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/mesh/spectral/chart.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"

namespace ferrodrop {
namespace detail {

/// The nodes of a surface as seen from the centre of an ellipsoid that is squeezed to a sphere.
struct RadialView {
    template <Mesh M>
    RadialView(const M& mesh, const Affine& frame)
        : affine(frame),
          directions(frame.undo(mesh.positions())),
          rho(directions.rowwise().norm()) {
        directions = rho.cwiseInverse().asDiagonal() * directions;
        const Scalars heights =
            dots(mesh.positions().rowwise() - frame.centre.transpose(), mesh.normals());
        if (!(heights.minCoeff() > 0)) {
            throw BeyondSpectralError("part of it is hidden from its centre");
        }
        solid_angles = heights.array() * mesh.weights().cwiseAbs().array() / rho.array().cube();
        solid_angles *= 4 * pi / solid_angles.sum();
    }

    /// An ellipsoid that leaves less of rho - 1 in the degrees below 3.
    FERRODROP_API Affine improved() const;

    Affine affine;
    Vectors directions;
    Scalars rho;
    Scalars solid_angles;
};

/// Each harmonic (a row) in each direction (a column).
inline Table harmonics_at(const Harmonics& harmonics, const Vectors& directions) {
    Table values(harmonics.size(), directions.rows());
    parallel_for(directions.rows(), 64,
                 [&](Index i) { values.col(i) = harmonics.at(at(directions, i)); });
    return values;
}

/// Series, one in each column, in any directions.
inline Table series_at(const Harmonics& harmonics, const Table& series, const Vectors& directions) {
    Table values(directions.rows(), series.cols());
    parallel_for(values.rows(), 64, [&](Index i) {
        values.row(i) = overlaps(series, harmonics.at(at(directions, i))).transpose();
    });
    return values;
}

/// The ellipsoid of the chart, or the nearest spheroid about z.
template <Mesh M>
RadialView best_view(const M& mesh, bool axial) {
    const Moments whole = moments(mesh);
    Affine frame{whole.centroid, matrix_root(5 * whole.covariance)};
    for (int round = 0; round < 30; ++round) {
        frame = RadialView(mesh, frame).improved();
    }
    if (axial) {
        const double radius = (frame.stretch(0, 0) + frame.stretch(1, 1)) / 2;
        frame.stretch = Vec3(radius, radius, frame.stretch(2, 2)).asDiagonal();
    }
    return {mesh, frame};
}

/// Fits rho with degrees up to `highest`.
FERRODROP_API SpectralMesh fit_radius(const RadialView& view, const Resolution& limit, int highest,
                                      double misfit);

}  // namespace detail

/// The spectral surface through the nodes of one drop.
/// @throws InputError for several drops, and BeyondSpectralError if part of the surface is hidden
/// from its centre, or a node misses the fit by more than `misfit` of its distance from the centre.
template <Mesh M>
SpectralMesh to_spectral(const M& mesh, const Resolution& resolution, double misfit = 0.01) {
    if (mesh.drops().count != 1) {
        throw InputError(detail::text("a spectral surface is one drop, but the mesh has ",
                                      mesh.drops().count, "; use triangles"));
    }
    detail::require_positive(misfit, "the misfit");
    const Resolution limit = detail::completed(resolution);
    if constexpr (std::same_as<M, SpectralMesh>) {
        // Sample it finely enough for both series.
        const SpectralMesh source =
            mesh.with({.degree = std::max(mesh.degree(), limit.degree),
                       .order = std::max(mesh.resolution().order, limit.order)});
        return detail::fit_radius(detail::best_view(source, limit.axial()), limit, limit.degree,
                                  misfit);
    } else {
        // With fewer than three nodes for each harmonic, a fit swings between the nodes.
        const int supported = static_cast<int>(std::sqrt(mesh.size() / 3.0)) - 1;
        return detail::fit_radius(detail::best_view(mesh, limit.axial()), limit, supported, misfit);
    }
}

template <Mesh M>
SpectralMesh to_spectral(const M& mesh, int degree = 16, double misfit = 0.01) {
    return to_spectral(mesh, Resolution{.degree = degree}, misfit);
}

/// The image of the icosphere of this level, without the cost of its geometry.
FERRODROP_API Surface to_surface(const SpectralMesh& mesh, int level = 4);

inline TriangleMesh to_triangles(const SpectralMesh& mesh, int level = 4) {
    return TriangleMesh(to_surface(mesh, level));
}

/// Values at the nodes of a spectral mesh, interpolated to those of `to_triangles(mesh, level)`.
FERRODROP_API Table sample_on_triangles(const SpectralMesh& mesh, const Table& values,
                                        int level = 4);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
namespace ferrodrop {

FERRODROP_API Surface to_surface(const SpectralMesh& mesh, int level) {
    Surface surface = detail::unit_icosphere(level);
    orient_outward(surface);
    surface.positions =
        detail::series_at(mesh.basis().harmonics, mesh.coefficients(), surface.positions);
    return surface;
}

FERRODROP_API Table sample_on_triangles(const SpectralMesh& mesh, const Table& values, int level) {
    if (values.rows() != mesh.size()) {
        throw InputError(
            detail::text(values.rows(), " values were given for ", mesh.size(), " nodes"));
    }
    const detail::SphereGrid& grid = mesh.basis().fine;
    return detail::series_at(grid.harmonics(), grid.coefficients(values),
                             detail::unit_icosphere(level).positions);
}

}  // namespace ferrodrop

namespace ferrodrop::detail {

FERRODROP_API Affine RadialView::improved() const {
    Affine change{Vec3::Zero(), Mat3::Identity()};
    const Scalars excess = solid_angles.array() * (rho.array() - 1);
    for (const LowHarmonic& low : low_harmonics(Harmonics(2, 2))) {
        const double share = excess.dot(low.values(directions));
        change.centre += share * low.centre;
        change.stretch += share * low.stretch;
    }
    const Mat3 stretch = affine.stretch * change.stretch;
    return {affine.centre + affine.stretch * change.centre,
            matrix_root(stretch * stretch.transpose())};
}

FERRODROP_API SpectralMesh fit_radius(const RadialView& view, const Resolution& limit, int highest,
                                      double misfit) {
    const Harmonics fitted(std::min(limit.degree - 1, highest),
                           limit.axial() ? 0 : limit.order - 1);
    const Table samples = harmonics_at(fitted, view.directions);
    const auto project = [&](const Table& values) {
        return product(samples, Table(view.solid_angles.asDiagonal() * values));
    };
    // The weights make the normal equations nearly the identity.
    const Table series = Gmres{.tolerance = 1e-13}.solve(
        [&](const Table& trial) { return project(overlaps(samples, trial)); }, project(view.rho));
    const Scalars fit = overlaps(samples, series);
    if (const double miss = (fit - view.rho).cwiseQuotient(view.rho).cwiseAbs().maxCoeff();
        !(miss <= misfit)) {
        throw BeyondSpectralError(text("a fit of degree ", fitted.degree() + 1, " misses it by ",
                                       miss, " of its radius"));
    }
    const SpectralMesh sphere = spectral_ellipsoid(Vec3::Ones(), limit);
    const Scalars rho = sphere.basis().nodes.values(sphere.basis().harmonics.adopt(fitted, series));
    return sphere.moved(view.affine.apply(rho.asDiagonal() * sphere.directions()));
}

}  // namespace ferrodrop::detail
#endif
