/// Keeps a spectral surface in the form x = c + rho(u) A u, a best-fit ellipsoid and a radial
/// remainder, whose series is far shorter than that of nodes that follow the fluid or the normal.
#pragma once

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/spectral_conversion.hpp"

namespace ferrodrop {

struct Reparametrize {
    /// The error allowed when the surface is fitted anew, relative to its radius.
    double tolerance = 1e-6;

    /// Slides the nodes so that the form is kept. An axisymmetric drop stays exactly so while only
    /// the solvers' error pushes it aside, which keeps its layers cheap.
    /// @throws InputError if a mesh that promises axial symmetry is driven out of it.
    FERRODROP_API Vectors steer(const SpectralMesh& mesh, const Vectors& velocity) const;

    /// Fits the surface anew if it does not have the form, as a start mesh may not.
    FERRODROP_API SpectralMesh operator()(const SpectralMesh& mesh, Upkeep& upkeep) const;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop {

FERRODROP_API Vectors Reparametrize::steer(const SpectralMesh& mesh,
                                           const Vectors& velocity) const {
    const detail::Chart chart(mesh);
    Scalars rates = chart.rates(velocity);
    if (mesh.axisymmetric() || mesh.resolution().axial()) {
        const Scalars axial = rates.cwiseProduct(
            mesh.basis().harmonics.each([](const detail::Harmonic& h) { return h.m == 0; }));
        const double aside = (rates - axial).norm();
        if (mesh.resolution().axial() && aside > tolerance + 1e-4 * axial.norm()) {
            throw InputError("the flow is not symmetric about z; use Symmetry::none");
        }
        if (aside <= 0.01 * std::min(tolerance, axial.norm()) + 1e-13) {
            rates = axial;
        }
    }
    return chart.velocity(rates.cwiseProduct(detail::free_coordinates(mesh.basis())));
}

FERRODROP_API SpectralMesh Reparametrize::operator()(const SpectralMesh& mesh,
                                                     Upkeep& upkeep) const {
    detail::require_positive(tolerance, "the tolerance of a spectral surface");
    // Steering keeps the form, so a fit that has failed need not be tried again soon.
    if (upkeep.steps % 64 != 0 || detail::Chart(mesh).slip() < 0.05) {
        return mesh;
    }
    // The new form may need a higher degree. If none serves, the old form is still exact.
    for (int degree = mesh.degree(); degree <= std::max(32, mesh.degree()); degree += 8) {
        const Resolution finer = detail::with_degree(mesh.resolution(), degree);
        try {
            SpectralMesh fitted = to_spectral(mesh, finer, tolerance);
            upkeep.reconnected = true;
            return fitted;
        } catch (const BeyondSpectralError&) {
            continue;
        }
    }
    return mesh;
}

}  // namespace ferrodrop
#endif
