// Drops near one plane wall and between two. The reference values are from an independent
// axisymmetric solver, and from the classical expansions.
#include <random>

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "support/checks.hpp"
#include "support/random.hpp"
#include "support/runs.hpp"
#include "support/settling.hpp"

namespace walls {

using Run = fd::Simulation<fd::TriangleMesh>;

fd::Vec3 drift(const fd::TriangleMesh& mesh, const fd::Solution& solution) {
    return fd::measure_drops(mesh, solution)[0].velocity;
}

Run sheared(double rate, const fd::PlaneWalls& walls, double floor) {
    const fd::AccurateScheme scheme;
    return {fd::normalized(fd::icosphere(3)),
            scheme.model({}, fd::ConstantField{})
                .with(fd::AmbientFlow{fd::CouetteFlow{rate, floor}})
                .in(walls),
            scheme.integrator(), scheme.maintenance()};
}

TEST_CASE("a sphere settles towards a floor, or rises to a ceiling, at the exact speed") {
    for (const auto& [lambda, height, speed] : reference::wall_speeds) {
        CAPTURE(lambda);
        CAPTURE(height);
        CHECK(support::wall_speed(fd::icosphere(3), fd::AccurateScheme{}, lambda, {-height}) ==
              near(speed, 3e-3));
    }
    CHECK(support::wall_speed(fd::icosphere(3), fd::AccurateScheme{}, 20, {.ceiling = 1.2}) ==
          near(0.19271984, 3e-3));
}

TEST_CASE("a drop that settles on a floor follows the reference") {
    support::check_settling(fd::normalized(fd::icosphere(3)), fd::AccurateScheme{}, 5e-3);
}

TEST_CASE("a rigid sphere between two walls has Faxen's drag") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const auto push = [](const fd::TriangleMesh& mesh, double) -> fd::Scalars {
        return mesh.positions().col(0);
    };
    const fd::Model model{fd::StokesFlow{1e6}, push};
    for (const double x : {0.1, 0.25}) {
        const double slowed =
            drift(sphere, model.in(fd::PlaneWalls{-1 / x, 1 / x}).solve(sphere)).x() /
            drift(sphere, model.solve(sphere)).x();
        // The series is often printed with a term 0.21 x^4. At that order it would come from the
        // strain that the walls reflect, which vanishes midway between them.
        CHECK(1 - slowed ==
              near(1.004 * x - 0.418 * std::pow(x, 3) + 0.169 * std::pow(x, 5), 2e-3));
    }
}

TEST_CASE("walls deform a sheared drop more, as Shapira and Haber found") {
    const auto deformation = [](const fd::PlaneWalls& walls) {
        Run run = sheared(0.02, walls, -6);
        run.run_until(25);
        const double aspect = support::aspect(run.now().mesh);
        return (aspect - 1) / (aspect + 1);
    };
    CHECK(deformation({-6, 6}) / deformation({}) - 1 ==
          near(5.70 * 3.5 / 2 / std::pow(12, 3), 0.05));
}

TEST_CASE("a sheared drop drifts from a wall, as Chan and Leal found") {
    Run run = sheared(0.05, {-6}, -6);
    run.run_until(20);
    const double before = fd::moments(run.now().mesh).centroid.z();
    run.run_until(30);
    CHECK((fd::moments(run.now().mesh).centroid.z() - before) / 10 ==
          near(0.60 * 0.05 * 0.05 / 36, 0.05));
}

TEST_CASE("the fluid sticks to the walls, whatever the drops") {
    std::mt19937 random(7);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    for (int round = 0; round < 3; ++round) {
        const fd::TriangleMesh drop = fd::ellipsoid({between(0.8, 1.4), 1, between(0.7, 1)}, 3);
        const fd::TriangleMesh mesh =
            fd::place_drops({{drop, {0, 0, 0}}, {drop, {3.2, between(-1, 1), 0.2}}});
        fd::PlaneWalls domain{-between(1.3, 2), between(1.5, 3)};
        fd::Vectors points = 3 * support::random_table(30, 3, round);
        points.col(2).setConstant(*domain.floor);
        if (round > 0) {
            points.col(2).tail(15).setConstant(*domain.ceiling);
        } else {
            domain.ceiling.reset();
        }
        const fd::PerDrop lambda{between(0, 1), between(1, 30)};
        const fd::Solution solution =
            fd::Model{fd::StokesFlow{lambda}, fd::SurfaceTension{}, fd::Buoyancy{1}}
                .in(domain)
                .solve(mesh);
        CHECK(fd::Probe(mesh, points, domain).velocity(solution, lambda).cwiseAbs().maxCoeff() <
              2e-3 * solution.velocity.cwiseAbs().maxCoeff());
        CHECK_REFUSED(fd::Probe(mesh, points).velocity(solution, lambda), "other walls",
                      fd::InputError);
    }
}

TEST_CASE("the fast sum has the echoes of the direct one") {
    const fd::TriangleMesh mesh = fd::ellipsoid({1.3, 1, 0.8}, 4);
    const auto velocity = [&](const auto& sum) {
        return fd::Model{fd::StokesFlow{3, fd::WielandtDeflation{}, fd::Gmres{}, sum},
                         fd::SurfaceTension{}}
            .in(fd::PlaneWalls{-1})
            .solve(mesh)
            .velocity;
    };
    CHECK(velocity(fd::FastSum{}).isApprox(velocity(fd::SimdSum{}), 1e-4));
}

TEST_CASE("a drop rests on a floor with the height of the Young-Laplace shape") {
    const fd::AccurateScheme scheme;
    Run run(fd::normalized(fd::icosphere(3)),
            scheme.model({}, fd::ConstantField{})
                .with(fd::Buoyancy{1}, fd::Repulsion{})
                .in(fd::PlaneWalls{-1.2}),
            scheme.integrator(), scheme.maintenance());
    run.run_until(60);
    const fd::Scalars z = run.now().mesh.positions().col(2);
    // From the equation of the meridian, with a contact angle of 180 degrees.
    CHECK(z.maxCoeff() - z.minCoeff() == near(1.44660, 0.01));
    CHECK(z.minCoeff() > -1.15);
}

TEST_CASE("walls refuse what cannot be") {
    CHECK_REFUSED(sheared(0.1, {-0.9}, -0.9), "crosses the floor", fd::InputError);
    CHECK_REFUSED(sheared(0.1, {2}, 2), "lies beyond it", fd::InputError);
    CHECK_REFUSED(sheared(0.1, {-2}, -3), "slips on the floor", fd::InputError);
    CHECK_REFUSED(sheared(0.1, {-2, -3}, -2), "must lie above", fd::InputError);
}

TEST_CASE_TEMPLATE("far apart between two walls, Hele-Shaw's flow takes over from the waves", K,
                   fd::Stokeslet, fd::Stresslet) {
    const fd::TriangleMesh ball = fd::icosphere(1);
    const fd::TriangleMesh pair = fd::place_drops({{ball, {0, 0, 0.2}}, {ball, {21, 9, -0.1}}});
    const fd::Table density = (3 * pair.positions().array() + 1).sin();
    const fd::detail::Slit slit{-1.4, 1.6, 1e-7};
    const fd::SmoothRule rule = smooth_rule(pair, 0);
    REQUIRE(fd::detail::source_groups(rule.positions, rule.positions, slit, false).size() == 2);
    const fd::Table waves = fd::detail::LaterImages<K>(
        {rule.positions, rule.normals}, rule.positions, slit, 1)(rule.strengths(density));
    const fd::Table grouped = fd::detail::grouped_images<K>(
        rule.positions, rule, slit, fd::DefaultSum{})(rule.strengths(density));
    CHECK((grouped - waves).norm() < 1e-5 * waves.norm());
}

TEST_CASE("a drop between two walls does not feel one that is very far") {
    const auto model =
        fd::AccurateScheme{}.model({5, 3, 2}, fd::ConstantField{}).in(fd::PlaneWalls{-1.5, 1.5});
    const fd::TriangleMesh ball = fd::icosphere(2);
    const fd::Vectors alone = model.solve(fd::place_drops({{ball}})).velocity;
    const fd::Vectors both = model.solve(fd::place_drops({{ball}, {ball, {1e5, 0, 0}}})).velocity;
    CHECK((both.topRows(ball.size()) - alone).norm() < 1e-3 * alone.norm());
}

}  // namespace walls
