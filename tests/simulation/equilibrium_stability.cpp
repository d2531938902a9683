// Growth rates and mode shapes.
#include <doctest/doctest.h>

#include "support/spectral_cases.hpp"

TEST_CASE("stability: ripples on a sphere decay at their exact rates") {
    const double lambda = 4;
    const auto rate = [&](double l) {
        return -(1 + lambda) * l * (l - 1) * (l + 1) * (l + 2) * (2 * l + 1) /
               ((2 * l * l + 4 * l + 3) * lambda + 2 * l * (l + 2)) /
               (2 * (l * l - 1) * lambda + 2 * l * l + 1);
    };
    const fd::SteadyProblem problem{{.lambda = lambda}};
    const fd::Stability found = fd::stability(problem, fd::find_equilibrium(problem));
    for (int n = 0; n <= 6; ++n) {
        CHECK(std::abs(found.mode(n).growth_rate - rate(std::max(n, 2))) < 1e-7);
    }
    CHECK_THROWS_AS(found.mode(7), fd::InputError);
    // The slowest mode with n = 3 is x^3 - 3 x y^2.
    const auto x = found.mesh.positions().col(0).array();
    const auto y = found.mesh.positions().col(1).array();
    const fd::Scalars exact = x * (x * x - 3 * y * y);
    CHECK((found.mode(3).displacement - exact / exact.maxCoeff()).cwiseAbs().maxCoeff() < 1e-5);
}

TEST_CASE("stability: the oblate drop in an averaged field") {
    CHECK(spectral_cases::starfish_error(reference::starfish[1]) < 1e-4);
    CHECK(spectral_cases::starfish_error(reference::starfish[4]) < 1e-4);
}

TEST_CASE("stability: a drop has the same rates whichever way the field points") {
    const fd::Fluid fluid{.mu = 10, .bond = 2};
    const auto slowest = [&](const fd::Vec3& direction) {
        const fd::SteadyProblem problem{fluid, fd::ConstantField{direction}};
        return fd::stability(problem, fd::find_equilibrium(problem)).modes[0];
    };
    const fd::Mode along_x = slowest(fd::Vec3::UnitX());
    CHECK_FALSE(along_x.n.has_value());
    CHECK(std::abs(along_x.growth_rate - slowest(fd::Vec3::UnitZ()).growth_rate) < 1e-6);
}

TEST_CASE("stability: every reference rate and threshold" * doctest::test_suite("long")) {
    for (const auto& row : reference::starfish) {
        CHECK(spectral_cases::starfish_error(row) < 1e-4);
    }
    for (const auto& [n, bond] : reference::onsets) {
        CHECK(spectral_cases::threshold_error(static_cast<int>(n), bond) < 1e-4);
    }
    CHECK(spectral_cases::threshold_error(2, reference::reentry) < 1e-2);
}

TEST_CASE("stability: past the onset a triaxial shape is stable, and free to turn" *
          doctest::test_suite("long")) {
    const fd::SteadyProblem problem{{.mu = 10, .bond = 18}, fd::AveragedField{}};
    const fd::Equilibrium found = fd::find_equilibrium(
        problem, fd::spectral_ellipsoid({1.6, 0.95, 0.66}), {.tolerance = 1e-5});
    const fd::Vec3 axes = fd::semi_axes(found.mesh);
    CHECK(axes[0] > 1.1 * axes[1]);
    CHECK(found.solution.energy < fd::find_equilibrium(problem).solution.energy);
    const fd::Stability modes = fd::stability(problem, found);
    CHECK(std::abs(modes.modes[0].growth_rate) < 1e-5);
    CHECK(modes.modes[1].growth_rate < -1e-3);
}
