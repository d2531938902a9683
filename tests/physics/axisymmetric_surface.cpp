// Surface physics on rings.
#include "ferrodrop/simulation/axisymmetric_scheme.hpp"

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
        return (mesh.poles().second - mesh.largest_radius()) / (mesh.poles().second + mesh.largest_radius());
    };
    auto steady = start(ball, {}, {.electric = {{0.1, 10, 0.340}}});
    steady.run_until(1500);
    CHECK(deformation(steady.now().mesh) == near(0.4121, 0.01));
    auto beyond = start(ball, {}, {.electric = {{0.1, 10, 0.345}}});
    while (beyond.now().time < 1500 && deformation(beyond.now().mesh) < 0.6) {
        beyond.step(1500);
    }
    CHECK(deformation(beyond.now().mesh) >= 0.6);
}

TEST_CASE("a field that is not symmetric about z is refused on rings") {
    const fd::CarriedField dye{.name = "dye", .start = [](const fd::Vec3& x) { return 1 + x.x() / 1000; }};
    CHECK_REFUSED(start(ball, {}, {.fields = {dye}}), "not symmetric about z", fd::InputError);
}

}  // namespace ring_surface
