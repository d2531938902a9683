/// Keeps a spectral surface in the form x = c + rho(u) A u, a best-fit ellipsoid and a radial
/// remainder, whose series is far shorter than that of nodes that follow the fluid or the normal.
/// A shape that needs a high degree even so is slid further, to wherever its series is shortest.
#pragma once

#include <functional>

#include "ferrodrop/maintenance/adapt_degree.hpp"
#include "ferrodrop/mesh/spectral/spectral_conversion.hpp"

namespace ferrodrop {

struct Reparametrize {
    static constexpr bool carries_fields = true;

    /// The error allowed when the surface is fitted anew, relative to its radius.
    double tolerance = 1e-6;

    /// Slides the nodes so that the form is kept. A symmetric drop stays exactly so while only
    /// the solvers' error pushes it aside, which keeps its layers cheap.
    /// @throws InputError if a mesh that promises axial symmetry is driven out of it.
    FERRODROP_API Vectors steer(const SpectralMesh& mesh, const Vectors& velocity) const;

    /// Fits the surface anew if it does not have the form, as a start mesh may not.
    FERRODROP_API SpectralMesh operator()(const SpectralMesh& mesh, Upkeep& upkeep) const;

private:
    static bool is_round(const SpectralMesh& mesh) {
        return mesh.axisymmetric() || mesh.resolution().axial();
    }

    /// Below this degree the plain form is cheap anyway.
    static bool slides_freely(const SpectralMesh& mesh) {
        return mesh.degree() >= 16 && !is_round(mesh);
    }
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(SPECTRAL)
#include "ferrodrop/mesh/spectral/condense.hpp"

namespace ferrodrop {
namespace detail {

/// The long moves of a search leave a fine slip of the nodes, which passes for a tail of the shape.
/// This is a fit of the same degree, if that has lost the tail.
inline std::optional<SpectralMesh> without_false_tail(const SpectralMesh& mesh,
                                                      double tolerance) try {
    const double tail = spectral_tail(mesh);
    if (tail <= tolerance || Chart(mesh).slip() <= tolerance) {
        return std::nullopt;
    }
    // The fit is compared at single points, and the tail is a mean.
    const SpectralMesh fitted = to_spectral(mesh, mesh.resolution(), 10 * tail);
    return spectral_tail(fitted) <= tolerance ? std::optional(fitted) : std::nullopt;
} catch (const BeyondSpectralError&) {
    return std::nullopt;
}

}  // namespace detail

FERRODROP_API Vectors Reparametrize::steer(const SpectralMesh& mesh,
                                           const Vectors& velocity) const {
    const detail::Chart chart(mesh);
    Scalars rates = chart.rates(velocity);
    // Returns how far the rates break a symmetry.
    const auto keep_to = [&](const std::function<bool(const detail::Harmonic&)>& symmetric) {
        const Scalars kept = rates.cwiseProduct(mesh.basis().harmonics.each(symmetric));
        const double aside = (rates - kept).norm();
        if (aside <= 0.01 * std::min(tolerance, kept.norm()) + 1e-13) {
            rates = kept;
        }
        return aside - 1e-4 * kept.norm();
    };
    if (is_round(mesh)) {
        const double aside = keep_to([](const detail::Harmonic& h) { return h.m == 0; });
        if (mesh.resolution().axial() && aside > tolerance) {
            throw InputError("the flow is not symmetric about z; use Symmetry::none");
        }
    }
    for (const detail::Mirror mirror : mesh.mirrors()) {
        keep_to([&](const detail::Harmonic& h) { return mirror.parity(h) > 0; });
    }
    // A fine pattern that travels through the nodes would need short steps.
    Vectors turning = Vectors::Zero(mesh.size(), 3);
    for (int axis = 0; axis < 3 && slides_freely(mesh); ++axis) {
        if (std::ranges::all_of(mesh.mirrors(), [axis](detail::Mirror mirror) {
                return mirror.sign((axis + 1) % 3) == mirror.sign((axis + 2) % 3);
            })) {
            turning += chart.keep_pace(axis, rates);
        }
    }
    return turning + chart.velocity(rates.cwiseProduct(detail::free_coordinates(mesh.basis())));
}

FERRODROP_API SpectralMesh Reparametrize::operator()(const SpectralMesh& mesh,
                                                     Upkeep& upkeep) const {
    detail::require_positive(tolerance, "the tolerance of a spectral surface");
    if (upkeep.steps > 0 && !is_round(mesh)) {
        const bool pays = slides_freely(mesh) && spectral_tail(mesh) > tolerance / 20;
        const std::optional<SpectralMesh> slid = pays ? detail::condensed(mesh) : std::nullopt;
        upkeep.reconnected = upkeep.reconnected || slid;
        return slid.value_or(mesh);
    }
    if (const auto fitted =
            upkeep.steps == 0 ? detail::without_false_tail(mesh, tolerance) : std::nullopt) {
        upkeep.reconnected = true;
        return *fitted;
    }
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
