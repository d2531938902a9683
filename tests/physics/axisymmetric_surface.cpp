// Surface physics on rings.
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"

#include "support/surface_cases.hpp"

namespace ring_surface {

using surface_cases::start;
const fd::AxisymmetricMesh ball = fd::axisymmetric_spheroid(1);

TEST_CASE("rings have a divergence and a Laplacian") {
    CHECK(surface_cases::calculus_error(ball) < 1e-6);
}

TEST_CASE("charge and surfactant on rings follow the reference") {
    surface_cases::check_references(ball, 1e-4, 1e-4);
}

TEST_CASE("stiff diffusion does not limit the steps of rings") {
    surface_cases::check_stiff_diffusion(ball, 1e-5);
}

TEST_CASE("a leaky drop has the last steady shape of Lac and Homsy" * doctest::test_suite("long")) {
    const auto deformation = [](const fd::AxisymmetricMesh& mesh) {
        return (mesh.poles().second - mesh.largest_radius()) /
               (mesh.poles().second + mesh.largest_radius());
    };
    // They give D = 0.4121 at Ca = 0.340. So near the fold, D changes by 1 % for 0.05 % of Ca,
    // which is less than their accuracy. So the test is that this D is steady within 0.3 % of their
    // Ca.
    const auto steady = [&](double capillary) {
        auto run = start(ball, {}, {.electric = {{0.1, 10, capillary}}});
        run.run_until(1200);
        const double before = deformation(run.now().mesh);
        run.run_until(1500);
        CHECK(deformation(run.now().mesh) == near(before, 1e-3));
        return deformation(run.now().mesh);
    };
    CHECK(steady(0.3390) < 0.4121);
    CHECK(steady(0.3397) > 0.4121);
    auto beyond = start(ball, {}, {.electric = {{0.1, 10, 0.345}}});
    while (beyond.now().time < 1500 && deformation(beyond.now().mesh) < 0.6) {
        beyond.step(1500);
    }
    CHECK(deformation(beyond.now().mesh) >= 0.6);
}

TEST_CASE("a field that is not symmetric about z is refused on rings") {
    const fd::CarriedField dye{.name = "dye",
                               .start = [](const fd::Vec3& x) { return 1 + x.x() / 1000; }};
    CHECK_REFUSED(start(ball, {}, {.fields = {dye}}), "not symmetric about z", fd::InputError);
}

}  // namespace ring_surface
