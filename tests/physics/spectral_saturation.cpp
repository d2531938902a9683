// The field inside a saturating drop on a spectral surface.
#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"

#include "support/saturation_cases.hpp"

TEST_CASE("a spectral sphere gives the force over a dipole") {
    const fd::SpectralMesh ball = fd::spectral_ellipsoid({1, 1, 1}, 16);
    for (const support::OverDipole& sphere : support::over_dipole) {
        const fd::Solution solution =
            fd::SpectralScheme{}.model(sphere.fluid(), sphere.field()).solve(ball);
        CHECK(support::magnetic_force(ball, solution) == near(sphere.force, 1e-4));
        CHECK(solution.moment.z() == near(sphere.moment, 1e-4));
    }
}
