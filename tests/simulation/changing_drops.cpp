// Drops that split, merge and repel. The reference values are from an independent axisymmetric
// solver.
#include <numeric>
#include <random>

#include "ferrodrop/io/checkpoint.hpp"

#include "support/changing_runs.hpp"

namespace changing_drops {

using namespace changing;

TEST_CASE("a dumbbell of triangles breaks into two drops and a satellite") {
    Triangles run = on_triangles(triangulated(support::dumbbell(3, 0.2)));
    const double volume = fd::volume(run.now().mesh);
    std::vector<fd::Event> heard;
    run.on_event([&](const fd::Event& event) {
        heard.push_back(event);
        check_sound(run.now().mesh);
    });
    CHECK(time_of_neck(run, 0.1) == near(4.2476487, 0.01));
    CHECK(time_of_neck(run, 0.05) == near(6.5609773, 0.01));
    const std::string saved = fd::encode_checkpoint(run.now());
    run.run_until(8);
    REQUIRE(heard.size() == 2);
    CHECK(heard[0].before == std::vector{0});
    CHECK(heard[0].after == std::vector{1, 2});
    CHECK(heard[1].after == std::vector{3, 4});
    CHECK(heard[0].volumes[0] + heard[0].volumes[1] == near(volume, 1e-12));
    CHECK(run.now().mesh.drops().identity(2).parents == heard[1].before);

    Triangles again = on_triangles(fd::Resume{fd::decode_checkpoint(saved)});
    again.run_until(8);
    Triangles third =
        on_triangles(fd::Resume{fd::decode_checkpoint(fd::encode_checkpoint(again.now()))});
    run.run_until(18);
    third.run_until(18);
    CHECK(fd::encode_checkpoint(third.now()) == fd::encode_checkpoint(run.now()));
    CHECK(sorted_shares(run.now().mesh)[0] == near(0.00178744, 0.05));
    CHECK(fd::volume(run.now().mesh) == near(volume, 1e-12));
    check_spheres(run.now().mesh);
}

TEST_CASE("a thicker waist does not break") {
    Triangles run = on_triangles(triangulated(support::dumbbell(3, 0.28)));
    run.run_until(9);
    CHECK(support::neck_radius(run.now().mesh) == near(0.17474096, 0.005));
    run.run_until(20);
    CHECK(run.now().events.empty());
    CHECK(support::aspect(run.now().mesh) == near(1.37889, 0.002));
}

TEST_CASE("rings break at the true time") {
    auto run = on_rings(support::dumbbell(3, 0.2), {});
    run.run_until(8.2);
    REQUIRE(run.now().events.size() == 2);
    CHECK(run.now().events[0].time == near(8.1828418, 1e-3));
    CHECK(std::abs(run.now().events[0].place.z()) == near(0.57933258, 5e-3));
    CHECK(sorted_shares(run.now().mesh)[0] == near(0.00178744, 5e-3));
}

TEST_CASE("a satellite that is too small goes back to a larger piece, and is reported") {
    const fd::State start = triangulated(support::dumbbell(3, 0.2));
    const fd::AccurateScheme scheme;
    fd::Simulation run{start, scheme.model({}, fd::ConstantField{}), scheme.integrator(),
                       scheme.maintenance().with(fd::Split{.min_radius = 0.13})};
    run.run_until(7.8);
    CHECK(run.now().mesh.drops().count == 2);
    CHECK(run.now().events.back().removed / unit_volume == near(0.00178744, 0.3));
    CHECK(fd::volume(run.now().mesh) == near(start.origins[0].volume, 1e-12));
}

TEST_CASE("two magnetic drops merge, and settle as one of twice the volume") {
    const fd::Fluid fluid{.mu = 10, .bond = 3};
    const auto check = [&](auto run, double time, double tolerance) {
        run.run_until(100);
        REQUIRE(run.now().events.size() == 1);
        CHECK(run.now().events[0].time == near(time, tolerance));
        CHECK(run.now().mesh.drops().id(0) == 2);
        fd::Simulation one{fd::place_on_axis({{fd::axisymmetric_spheroid(), 0, std::cbrt(2.0)}}),
                           fluid};
        one.run_until(100);
        CHECK(support::aspect(run.now().mesh) == near(support::aspect(one.now().mesh), 1e-3));
    };
    const fd::TriangleMesh ball = fd::icosphere(3);
    check(on_triangles(fd::place_drops({{ball, {0, 0, -1.6}}, {ball, {0, 0, 1.6}}}), fluid),
          28.99545, 0.01);
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid();
    // A step may end a twentieth below the film, which takes 2e-4 of the time.
    check(on_rings(fd::place_on_axis({{sphere, -1.6}, {sphere, 1.6}}), fluid, 0.01), 29.069216,
          3e-4);
}

TEST_CASE("a bridge between two spheres grows as it should") {
    const auto check = [](auto run, double tolerance) {
        const double start = time_of_neck(run, 0.4);
        for (const auto& [time, exact] :
             {std::pair{1, 2.3507848}, {4, 1.7362026}, {8, 1.1967244}}) {
            run.run_until(start + time);
            CHECK(support::aspect(run.now().mesh) == near(exact, tolerance));
        }
        CHECK(run.now().events.empty());
    };
    check(on_triangles(triangulated(support::bridged_spheres(0.2))), 5e-3);
    check(on_rings(support::bridged_spheres(0.2), {}), 3e-4);
}

TEST_CASE("a film that has dimpled is closed at its rim, and the lens inside is filled") {
    // Two drops that are hollow where they face each other.
    fd::Profile points(201, 2);
    for (int i = 0; i < points.rows(); ++i) {
        const double c = -std::cos(fd::pi * i / 200);
        points.row(i) << std::sqrt(1 - c * c), c - (c > 0 ? 0.6 * std::pow(c, 6) : 0);
    }
    const auto pair = [&](double gap) {
        fd::Profile lower = points;
        lower.col(1).array() -= points.col(1).maxCoeff() + gap / 2;
        fd::Profile upper = lower;
        upper.col(1) *= -1;
        return fd::AxisymmetricMesh(
            {fd::from_profile(lower).profiles()[0], fd::from_profile(upper).profiles()[0]});
    };
    const auto check = [](const auto& run) {
        REQUIRE(run.now().events.size() == 1);
        CHECK(run.now().events[0].place.template head<2>().norm() > 0.5);
        CHECK(run.now().mesh.drops().count == 1);
        CHECK(support::neck_radius(run.now().mesh) > 0.6);
    };
    check(on_rings(pair(0.02), {}, 0.03));
    const Triangles run = on_triangles(fd::to_triangles(pair(0.02), 3), {}, 0.03);
    check(run);
    check_sound(run.now().mesh);
    CHECK(2 * run.now().mesh.size() - run.now().mesh.faces().rows() == 4);
}

TEST_CASE("random drops merge into one sound surface, and mix their properties by volume") {
    for (unsigned seed = 0; seed < 6; ++seed) {
        CAPTURE(seed);
        const fd::Table numbers = support::random_table(3, 3, seed);
        const double radius = 0.6 + 0.45 * numbers(0, 2);
        const auto shape = [&](int k) {
            const fd::TriangleMesh plain =
                fd::ellipsoid(fd::Vec3::Ones() + 0.35 * numbers.col(k), 3);
            return plain.moved(plain.positions() * support::random_rotation(2 * seed + k));
        };
        double distance = 3;
        const auto pair = [&] {
            return fd::place_drops({{shape(0)}, {shape(1), {distance, 0, 0}, radius}});
        };
        for (int round = 0; round < 8; ++round) {
            distance -= fd::drop_gaps(pair())[0].width - 0.015;
        }
        const double volume = fd::volume(pair());
        Triangles run = on_triangles(pair());
        REQUIRE(run.now().mesh.drops().count == 1);
        check_sound(run.now().mesh);
        run.run_until(0.3);
        check_sound(run.now().mesh);
        CHECK(fd::volume(run.now().mesh) == near(volume, 1e-12));
        const double small = std::pow(radius, 3);
        CHECK(fd::PerDrop{2, 7}.of_drops(run.now().mesh.drops(), "mu")[0] ==
              near((2 + 7 * small) / (1 + small), 1e-9));
    }
}

TEST_CASE("random bent necks are cut into sound pieces, which do not merge again") {
    for (unsigned seed = 0; seed < 4; ++seed) {
        CAPTURE(seed);
        const fd::Table numbers = support::random_table(3, 1, seed);
        fd::State start = triangulated(support::dumbbell(1.6 + 0.4 * numbers(0), 0.026));
        fd::Vectors x = start.mesh.positions();
        x.col(0) = (1 + 0.15 * numbers(1)) * x.col(0) + 0.2 * numbers(2) * x.col(2).cwiseAbs2();
        start.mesh = start.mesh.moved(x * support::random_rotation(seed));
        Triangles run = on_triangles(start, {}, 0.2);
        check_sound(run.now().mesh);
        run.run_until(0.05);
        CHECK(run.now().events.size() == 1);
        CHECK(sorted_shares(run.now().mesh)[0] == near(0.5, 1e-3));
    }
}

TEST_CASE("a sheet tears on triangles, and stops a run on rings") {
    fd::Profile points(201, 2);
    for (int i = 0; i < points.rows(); ++i) {
        const double r = std::sin(fd::pi * i / 200);
        points.row(i) << r, -std::cos(fd::pi * i / 200) * (0.01 + 0.8 * r * r);
    }
    const fd::AxisymmetricMesh disc = fd::from_profile(points);
    Triangles ring = on_triangles(fd::to_triangles(disc));
    check_sound(ring.now().mesh);
    ring.run_until(0.02);
    const auto& [mesh, events] = std::pair(ring.now().mesh, ring.now().events);
    REQUIRE(events.size() == 1);
    CHECK(events[0].kind == fd::Event::Kind::tear);
    CHECK(events[0].after == std::vector{0});
    // Euler's number of a torus.
    CHECK(2 * mesh.size() == mesh.faces().rows());
    CHECK(fd::volume(mesh) == near(fd::volume(fd::to_triangles(disc)), 1e-9));
    CHECK_REFUSED(changing_run<fd::AxisymmetricMesh>(disc, fd::AxisymmetricScheme{1e-4, 0.2}, {}),
                  "sheet", fd::PinchOffError);
    CHECK_REFUSED(on_triangles(fd::icosphere(2), {}, 0.001), "thinner than the smallest edge",
                  fd::InputError);
}

TEST_CASE("a repulsion has the force of its law, and moves no pair as a whole") {
    const fd::Repulsion law;
    const double gap = 0.06;
    const auto forces = [&](const auto& mesh) {
        fd::Solution solution{fd::Forcing(mesh.size()), fd::Vectors::Zero(mesh.size(), 3)};
        fd::WarmStarts none;
        law.add_to(solution, mesh, 0, none);
        const auto drops = fd::measure_drops(mesh, solution);
        CHECK((drops[0].force + drops[1].force).norm() < 1e-4 * drops[0].force.norm());
        return drops[1].force.z();
    };
    // Derjaguin's 2 pi W(h) a b/(a + b), with W the integral of the pressure. It errs by about
    // range/a.
    const double x = gap / law.range;
    const double exact =
        2 * fd::pi * law.pressure * law.range * (1 / x - x + 2 * std::log(x)) * 2 / 3;
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid(1, 200);
    const double on_rings = forces(fd::place_on_axis({{sphere, 0, 2}, {sphere, 3 + gap, 1}}));
    CHECK(on_rings == near(exact, 0.05));
    const fd::TriangleMesh ball = fd::icosphere(5);
    CHECK(forces(fd::place_drops({{ball, {0, 0, 0}, 2}, {ball, {0, 0, 3 + gap}, 1}})) ==
          near(on_rings, 0.02));
}

TEST_CASE("two magnetic drops that repel come to rest" * doctest::test_suite("long")) {
    const fd::Fluid fluid{.mu = 10, .bond = 3};
    const auto rest = [&](const auto& mesh, const auto& scheme) {
        fd::Simulation run{mesh, scheme.model(fluid, fd::ConstantField{}).with(fd::Repulsion{}),
                           scheme.integrator(), scheme.maintenance()};
        run.run_until(100);
        CHECK(fd::dots(run.now().solution.velocity, run.now().mesh.normals()).norm() <
              3e-4 * std::sqrt(mesh.size()));
        return support::aspect(run.now().mesh);
    };
    const fd::TriangleMesh ball = fd::icosphere(3);
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid();
    CHECK(
        rest(fd::place_drops({{ball, {0, 0, -1.3}}, {ball, {0, 0, 1.3}}}), fd::AccurateScheme{}) ==
        near(rest(fd::place_on_axis({{sphere, -1.3}, {sphere, 1.3}}), fd::AxisymmetricScheme{1e-5}),
             5e-3));
}

TEST_CASE("a less viscous dumbbell leaves a large satellite" * doctest::test_suite("long")) {
    const fd::AxisymmetricMesh start = support::dumbbell(5, 0.25);
    Triangles run = on_triangles(triangulated(start), {.lambda = 0.1});
    CHECK(time_of_neck(run, 0.1) == near(5.0424009, 0.01));
    CHECK(time_of_neck(run, 0.05) == near(5.5904929, 0.01));
    run.run_until(14);
    CHECK(sorted_shares(run.now().mesh).rbegin()[2] == near(0.04336991, 0.05));
    check_spheres(run.now().mesh);
    auto rings = on_rings(start, {.lambda = 0.1});
    rings.run_until(6.1);
    CHECK(rings.now().events.at(0).time == near(6.0807352, 1e-3));
    CHECK(sorted_shares(rings.now().mesh)[0] == near(0.04336991, 5e-3));
    rings.run_until(14);
    check_spheres(rings.now().mesh);
}

}  // namespace changing_drops
