// Extents, outlines and fitted ellipsoids of spectral surfaces.
#include "ferrodrop/mesh/spectral/spectral_conversion.hpp"

#include "support/checks.hpp"
#include "support/placed_ellipsoid.hpp"

TEST_CASE("extents and outlines of a spectral surface are exact") {
    for (unsigned seed = 0; seed < 4; ++seed) {
        const support::PlacedEllipsoid exact(seed);
        exact.check_measurements(exact.place(fd::spectral_sphere(4)), 1e-10);
    }
}

TEST_CASE("an axial surface is measured between its few longitudes") {
    const fd::SpectralMesh needle = fd::spectral_ellipsoid({0.4, 0.4, 5}, 8, fd::Symmetry::axial);
    CHECK(fd::dimensions(needle).aspect() == near(12.5, 1e-10));
    CHECK(fd::extent(needle, {3, 1, 0}) == near(0.8, 1e-10));
    CHECK((fd::best_fit_ellipsoid(needle).semi_axes - fd::Vec3(5, 0.4, 0.4)).norm() < 1e-10);
    const fd::Outline side = fd::outline(needle, 200, {0, 0, 1}, {2, 1, 0});
    for (const auto& x : side.points.rowwise()) {
        CHECK(std::hypot(x[0] / 0.4, x[1] / 0.4, x[2] / 5) == near(1, 1e-10));
    }
}

TEST_CASE("the triangles of a spectral surface are wound outward") {
    fd::Surface surface = fd::to_surface(fd::spectral_sphere(4), 2);
    CHECK(fd::orient_outward(surface) == 0);
}
