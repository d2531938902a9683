#include "ferrodrop/theory/fast_field.hpp"
#include "ferrodrop/theory/small_deformation.hpp"
#include "ferrodrop/theory/virial.hpp"

#include "support/checks.hpp"

namespace theory = fd::theory;
using fd::pi;

TEST_CASE("spheres, spheroids, needles and discs have their known factors and areas") {
    CHECK(theory::ellipsoid_area({2, 2, 2}) == near(16 * pi, 1e-14));
    const double e = std::sqrt(0.75);
    CHECK(theory::ellipsoid_area({1, 2, 1}) == near(2 * pi * (1 + 2 * std::asin(e) / e), 1e-14));
    CHECK(theory::demagnetizing_factors({1, 2, 1})[1] ==
          near((std::atanh(e) - e) / (4 * e * e * e), 1e-14));
    CHECK(theory::demagnetizing_factors({1, 1, 1 + 1e-8})[2] == near(1.0 / 3 - 4e-8 / 15, 1e-14));
    CHECK(theory::demagnetizing_factors({1, 1, 1e10})[2] ==
          near((std::log(2e10) - 1) / 1e20, 1e-13));
    CHECK(theory::demagnetizing_factors({1, 1, 1e-15})[0] == near(pi / 4 * 1e-15, 1e-13));
    CHECK(theory::ellipsoid_area({1, 1, 1e10}) == near(pi * pi * 1e10, 1e-13));
    CHECK(theory::ellipsoid_area({3, 1, 1e-10}) == near(6 * pi, 1e-13));
    CHECK(theory::ellipsoid_energy({1, 1, 1}, 10, 8) == near(4 * pi - 3, 1e-14));
    for (unsigned seed = 0; seed < 20; ++seed) {
        const fd::Vec3 axes = (10 * fd::Vec3(support::random_table(3, 1, seed))).array().exp();
        CHECK(theory::demagnetizing_factors(axes).sum() == near(1, 1e-14));
    }
}

TEST_CASE("the spheroidal curve is where the energy is stationary") {
    for (const double mu : {0.2, 3.0, 30.0}) {
        for (const double aspect : {1.05, 1.29, 1.3, 2.0, 13.0, 1e3}) {
            const double bond = theory::spheroidal_bond(mu, aspect);
            const auto slope = [&](double at_bond) {
                return fd::detail::derivative(
                    [&](double s) {
                        return theory::ellipsoid_energy(theory::spheroid_axes(std::exp(s)), mu,
                                                        at_bond);
                    },
                    std::log(aspect));
            };
            CHECK(std::abs(slope(bond)) < 1e-6 * slope(0));
        }
        const double aspect = 1 + 0x1p-40;
        CHECK(theory::weak_field_elongation(mu, theory::spheroidal_bond(mu, aspect)) ==
              near(aspect - 1, 1e-11));
    }
}

TEST_CASE("the spheroidal curve folds above mu = 20.80") {
    const theory::Hysteresis folds = theory::spheroidal_folds(30).value();
    CHECK(folds.jump_up.bond == near(3.684234535, 1e-9));
    CHECK(folds.jump_up.aspect == near(2.218959509, 1e-7));
    CHECK(folds.jump_down.bond == near(3.294467515, 1e-9));
    CHECK(folds.jump_down.aspect == near(5.243475785, 1e-7));
    CHECK_FALSE(theory::spheroidal_folds(20.79));
    CHECK(theory::spheroidal_folds(20.81));
    CHECK(theory::spheroidal_folds(1e6));
    for (const double bond : {1e-3, 3.2, 3.3, 3.68, 3.7, 1e4}) {
        const std::vector<double> aspects = theory::spheroidal_aspects(30, bond);
        CHECK(aspects.size() == (bond > 3.294 && bond < 3.684 ? 3 : 1));
        for (const double aspect : aspects) {
            CHECK(theory::spheroidal_bond(30, aspect) == near(bond, 1e-10));
        }
    }
    CHECK(theory::spheroidal_aspects(30, 0) == std::vector{1.0});
    CHECK(theory::spheroidal_aspects(1, 5) == std::vector{1.0});
}

TEST_CASE("the virial constants describe the virial rate near the fold") {
    const theory::Bottleneck neck = theory::virial_bottleneck(30);
    CHECK(neck.a_over_d / 2 == near(1.179, 5e-4));
    CHECK(1 / neck.time(1, 1) == near(0.574, 1e-3));
    const auto [bond, aspect] = neck.fold;
    CHECK(theory::virial_rate(30, bond * (1 + 2e-4), 7.6, aspect) ==
          near(neck.slope(7.6, 1e-4), 1e-6));
    CHECK(theory::virial_rate(30, bond, 1, aspect + 1e-4) == near(neck.b_over_d * 1e-8, 1e-3));
}

TEST_CASE("the oblate spheroid is unstable between two thresholds") {
    const auto [onset, reentry] = theory::oblate_instability(10).value();
    CHECK(onset == near(17.76010912, 1e-7));
    CHECK(reentry == near(77.39345557, 1e-7));
    CHECK_FALSE(theory::oblate_instability(4));
    CHECK(theory::oblate_instability(1000));
    for (const double bond : {onset - 0.01, onset + 0.01, reentry - 0.01, reentry + 0.01}) {
        const fd::Vec3 axes = theory::fast_field_ellipsoid(10, bond);
        CHECK((axes[0] > axes[1] + 1e-9) == (bond > onset && bond < reentry));
    }
    const fd::Vec3 weak = theory::fast_field_oblate(10, 1e-6);
    CHECK(weak[0] / weak[2] - 1 == near(theory::weak_field_elongation(10, 1e-6) / 2, 1e-6));
    CHECK(theory::fast_field_oblate(10, 5)[2] == near(0.9125799352, 1e-4));  // the full equations
    CHECK(theory::fast_field_ellipsoid(10, 0).isApprox(fd::Vec3::Ones(), 1e-14));
}

TEST_CASE("no ellipsoid, near or far, has less energy than the best one") {
    for (const auto& material : {std::pair{0.3, 50.0}, {10, 30}, {30, 7}, {30, 200}, {200, 6}}) {
        const auto [mu, bond] = material;
        const auto energy = [&](const fd::Vec3& axes) {
            return theory::ellipsoid_energy(axes / std::cbrt(axes.prod()), material.first,
                                            material.second, fd::Vec3(1, 1, 0).normalized());
        };
        const fd::Vec3 best = theory::fast_field_ellipsoid(mu, bond);
        const fd::Vec3 prolate = theory::fast_field_prolate(mu, bond);
        CHECK(energy(best) <= energy(theory::fast_field_oblate(mu, bond)) + 1e-11);
        CHECK(energy(best) < energy(prolate));
        for (const double stretch : {0.999, 1.001}) {
            CHECK(energy(prolate) < energy(prolate.cwiseProduct(fd::Vec3(stretch, 1, 1))));
        }
        for (unsigned seed = 0; seed < 300; ++seed) {
            const fd::Vec3 change = support::random_table(3, 1, seed);
            const double reach = seed % 10 == 0 ? 1e-4 : 3;
            CHECK(energy(best) < energy(best.array() * (reach * change).array().exp()));
        }
    }
}

TEST_CASE("the theory refuses values outside its range") {
    CHECK_THROWS_AS(theory::ellipsoid_area({1, 0, 1}), fd::InputError);
    CHECK_THROWS_AS(theory::demagnetizing_factors({1, NAN, 1}), fd::InputError);
    CHECK_THROWS_AS(theory::spheroidal_bond(10, 0.5), fd::InputError);
    CHECK_THROWS_AS(theory::spheroidal_bond(1, 2), fd::InputError);
    CHECK_THROWS_AS(theory::spheroidal_aspects(10, 1e200), fd::ConvergenceError);
    CHECK_THROWS_AS(theory::virial_bottleneck(10), fd::InputError);
    CHECK_THROWS_AS(theory::fast_field_ellipsoid(10, -1), fd::InputError);
    CHECK_THROWS_AS(theory::relaxation_time(-1), fd::InputError);
}
