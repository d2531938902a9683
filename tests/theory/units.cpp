#include "ferrodrop/core/units.hpp"

#include "support/checks.hpp"

TEST_CASE("SI and Gaussian values of one drop give the same dimensionless numbers") {
    const fd::Units si({.radius = 1e-5, .viscosity = 1e-3, .gamma = 1e-6});
    const fd::Units gaussian({1e-3, 1e-2, 1e-3, fd::UnitSystem::gaussian});
    CHECK(gaussian.bond(2) == near(4, 1e-14));
    CHECK(si.bond(2 * fd::oersted) == near(4, 1e-14));
    CHECK(si.field(4) == near(159.15494309, 1e-10));
    CHECK(si.time() == near(0.01, 1e-14));
    CHECK(gaussian.omega(50) == near(fd::pi, 1e-14));
    CHECK(si.hertz(fd::pi) == near(50, 1e-14));
    CHECK(gaussian.energy() == near(1e7 * si.energy(), 1e-14));
    CHECK(gaussian.inner_viscosity(si.lambda(0.025)) == near(0.25, 1e-14));
    CHECK_THROWS_AS(fd::Units({.radius = 1e-5, .viscosity = 1e-3}), fd::InputError);
    CHECK_THROWS_AS(si.field(-1), fd::InputError);
}
