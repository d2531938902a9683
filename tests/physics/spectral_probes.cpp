// A probe on a spectral surface, at any distance, against the field of a spheroid.
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"

#include "support/checks.hpp"

TEST_CASE("a spectral probe serves points next to the surface, and on it") {
    constexpr double mu = 4;
    // The demagnetising factor of a 2:1 spheroid, whose eccentricity is e.
    const double e = std::sqrt(0.75);
    const double factor = (1 - e * e) * (std::atanh(e) - e) / (e * e * e);
    const fd::Vec3 inside(0, 0, 1 / (1 + (mu - 1) * factor));
    const fd::Vec3 axes(1, 1, 2);
    fd::Vectors directions = fd::Vectors(support::random_table(4, 3, 5)).rowwise().normalized();
    directions.row(0) = fd::Vec3::UnitZ();
    const fd::Vectors surface = directions * axes.asDiagonal();
    for (const fd::Symmetry symmetry : {fd::Symmetry::none, fd::Symmetry::axial}) {
        const fd::SpectralMesh mesh = fd::spectral_ellipsoid(axes, 16, symmetry);
        for (const double scale : {0.5, 0.99, 1.0, 1 + 1e-5}) {
            CAPTURE(scale);
            const fd::Probe probe(mesh, fd::Vectors(scale * surface));
            const fd::Vectors field = probe.field(mu, fd::ConstantField{});
            for (fd::Index i = 0; i < surface.rows(); ++i) {
                // Across the surface the normal field jumps by the factor mu.
                const fd::Vec3 n = fd::at(directions, i).cwiseQuotient(axes).normalized();
                const fd::Vec3 exact = inside + (scale > 1 ? (mu - 1) * inside.dot(n) : 0) * n;
                CHECK(probe.inside()[i] == (scale <= 1));
                CHECK((fd::at(field, i) - exact).norm() < (scale > 1 ? 5e-4 : 1e-5));
            }
        }
    }
}
