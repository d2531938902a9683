#include <array>

#include "ferrodrop/theory/small_deformation.hpp"
#include "ferrodrop/theory/spheroid_dynamics.hpp"

#include "support/checks.hpp"

TEST_CASE("a nearly spherical drop has the classical limits") {
    CHECK(fd::theory::relaxation_time(1) == near(35.0 / 16, 1e-15));
    CHECK(fd::theory::shear_deformation(1, 0.1) == near(3.5 / 32, 1e-15));
    CHECK(fd::theory::hadamard_rybczynski_speed(0, 4 * fd::pi) == near(1, 1e-15));
    CHECK(fd::theory::hadamard_rybczynski_speed(1e15, 6 * fd::pi) == near(1, 1e-14));
}

TEST_CASE("the closed form in a rotating field solves the small-deformation system") {
    const fd::theory::WeakRotatingField drop{.mu = 10, .bond = 1, .lambda = 100, .omega = 0.05};
    const double tau = fd::theory::relaxation_time(100);
    const double delta = fd::theory::weak_field_elongation(10, 1);
    const fd::theory::SmallDeformation start{0.02, 0.01, 0.3};
    const auto [e1, e2, lag] = drop.at(30, start);
    const auto before = drop.at(30 - 1e-3, start);
    const auto after = drop.at(30 + 1e-3, start);
    CHECK((after.epsilon1 - before.epsilon1) / 2e-3 ==
          near((delta * std::cos(2 * lag) - e1) / tau, 1e-6));
    CHECK((after.epsilon2 - before.epsilon2) / 2e-3 ==
          near((delta * std::pow(std::sin(lag), 2) - e2) / tau, 1e-6));
    CHECK((after.lag - before.lag) / 2e-3 ==
          near(-0.05 - delta * std::sin(2 * lag) / (2 * tau * e1), 1e-6));
    CHECK(drop.at(0, start).lag == near(0.3, 1e-14));
    CHECK(drop.at(1e-12).lag == near(-0.025e-12, 1e-2));
    CHECK(drop.at(1e4).lag == near(drop.steady().lag, 1e-13));
    // The full equations differ at second order in Bm.
    CHECK((drop.at(100).semi_axes() - fd::Vec3(1.008986401, 1.002007479, 0.9891080216)).norm() <
          delta * delta / 5);
    CHECK(drop.at(100).lag == near(-0.8089823475, delta / 5));
}

TEST_CASE("the spheroidal model is exact for small deformations") {
    for (const double lambda : {0.0, 0.1, 1.0, 7.6, 1e4}) {
        const fd::theory::SpheroidModel model{.mu = 10, .lambda = lambda};
        const double tau = fd::theory::relaxation_time(lambda);
        CHECK(model.rate(2, 1) == near(fd::theory::weak_field_elongation(10, 2) / tau, 1e-13));
        CHECK(model.rate(0, 1 + 0x1p-40) == near(-0x1p-40 / tau, 1e-11));
        CHECK(model.advance(0, 1 + 1e-5, tau) - 1 == near(1e-5 * std::exp(-1), 1e-4));
        CHECK(model.advance(10, 1, 1e15) == near(fd::theory::spheroidal_aspects(10, 10)[0], 1e-9));
    }
}

TEST_CASE("the spheroidal model follows the full equations up to an aspect ratio of 4") {
    // mu, Bm, lambda, starting aspect, t, and the axis ratio from the second moments.
    const std::vector<std::array<double, 6>> rows{
        {10, 10, 1, 1, 1, 1.221004953},     {10, 10, 1, 1, 5, 1.968205689},
        {10, 10, 1, 1, 10, 2.689035191},    {10, 10, 1, 1, 20, 3.543300259},
        {10, 10, 1, 1, 40, 4.054261532},    {10, 10, 7.6, 1, 3, 1.174124917},
        {10, 10, 7.6, 1, 18, 1.967891154},  {10, 10, 7.6, 1, 42, 3.034698733},
        {10, 10, 7.6, 1, 120, 4.096138548}, {30, 5, 10, 1, 20, 1.582368483},
        {30, 5, 10, 1, 50, 2.615624278},    {30, 5, 10, 1, 60, 3.230497602},
        {30, 5, 10, 1, 67, 3.844149113},    {1, 0, 5, 3, 1, 2.763654803},
        {1, 0, 5, 3, 6, 1.878655809},       {1, 0, 5, 3, 20, 1.090999736},
    };
    for (const auto& [mu, bond, lambda, start, t, aspect] : rows) {
        CHECK(fd::theory::SpheroidModel{mu, lambda}.advance(bond, start, t) == near(aspect, 0.015));
    }
}

TEST_CASE("a stepwise field acts from its row on") {
    const fd::theory::SpheroidModel model{.mu = 12, .lambda = 25};
    const std::vector<double> bonds{8, 8, 0, 99};
    const std::vector<double> aspects = model.aspects(std::vector{1.0, 11.0, 41.0, 61.0}, bonds);
    CHECK(aspects[0] == 1);
    CHECK(aspects[2] == near(model.advance(8, 1, 40), 1e-10));
    CHECK(aspects[3] == near(model.advance(0, aspects[2], 20), 1e-10));
    CHECK_THROWS_AS(model.aspects(std::vector{0.0, 2.0, 1.0, 3.0}, bonds), fd::InputError);
    CHECK_THROWS_AS(model.aspects(std::vector{0.0, 1.0}, bonds), fd::InputError);
}
