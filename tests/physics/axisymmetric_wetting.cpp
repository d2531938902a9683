// Drops of revolution that wet a wall, against exact shapes and independent solvers.
#include <random>

#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/physics/probe.hpp"

#include "support/wetting.hpp"

namespace wetting {

using Rings = fd::AxisymmetricMesh;
using Setting = SettingOn<Rings>;

double base(const Rings& mesh) {
    return contact_line(mesh)[0].position.x();
}

TEST_CASE("caps and bridges have their angle, their volume and their areas") {
    for (const double angle : {15 * degree, 90 * degree, 170 * degree}) {
        const Rings cap = fd::axisymmetric_cap(angle, {-1}, 2);
        const double sphere = fd::cap_height(angle, 2) / (1 - std::cos(angle));
        CHECK(fd::volume(cap) == near(32 * fd::pi / 3, 1e-8));
        CHECK(fd::area(cap) == near(2 * fd::pi * sphere * fd::cap_height(angle, 2), 1e-8));
        CHECK(fd::wetted_area(cap).area ==
              near(fd::pi * std::pow(sphere * std::sin(angle), 2), 1e-8));
        CHECK(fd::area(closed(cap)) == near(fd::area(cap) + fd::wetted_area(cap).area, 1e-8));
        CHECK(fd::wetted_area(fd::axisymmetric_cap(angle, {std::nullopt, 3})).least_angle ==
              near(angle, 2e-5));
        const Rings bridge = fd::axisymmetric_cap(angle, {0, 0.8});
        CHECK(fd::volume(bridge) == near(4 * fd::pi / 3, 1e-6));
        CHECK(fd::wetted_area(bridge).largest_angle == near(angle, 2e-5));
    }
    CHECK_REFUSED(fd::axisymmetric_cap(20 * degree, {0, 6}), "too small to bridge", fd::InputError);
}

TEST_CASE("Cox's integral has its limits") {
    // Voinov's theta^3/9 for a viscous drop, and the same for the outer wedge of a bubble.
    CHECK(1e9 * fd::cox_integral(0.05, 0.1, 1e9) == near((1e-3 - 1.25e-4) / 9, 1e-3));
    CHECK(fd::cox_integral(fd::pi - 0.1, fd::pi - 0.05, 0) == near((1e-3 - 1.25e-4) / 9, 1e-3));
    CHECK(fd::cox_integral(1, 2, 7) ==
          near(fd::cox_integral(fd::pi - 2, fd::pi - 1, 1.0 / 7) / 7, 1e-12));
}

TEST_CASE("sessile drops rest as the reference does") {
    for (const Sessile& row : sessile_drops) {
        const auto setting = row.setting<Rings>();
        const auto rest = setting.search().settled({fd::axisymmetric_cap(row.angle * degree)}, 0);
        CHECK(rest.mesh.poles().second == near(row.height, row.error));
        CHECK(base(rest.mesh) == near(row.base, row.error));
        CHECK(centroid(rest.mesh) == near(row.centroid, row.error));
        CHECK(rest.solution.energy == near(row.energy, 1e-4));
    }
}

TEST_CASE("the estimate of a coarse line follows its error") {
    for (const double slip : {1e-5, 1e-3, 1e-2}) {
        const auto rest = Setting{fd::cox_line(60 * degree, slip), {5, 15}, 0.5}.search().settled(
            {fd::axisymmetric_cap(60 * degree)}, 0);
        const double error = rest.mesh.poles().second / 1.10249162 - 1;
        CHECK(fd::line_error(rest.mesh, rest.solution) > error / 2);
        CHECK(fd::line_error(rest.mesh, rest.solution) < 3 * error);
    }
}

TEST_CASE("a pinned cap sinks and relaxes as the reference does") {
    const Setting setting{fd::pinned_line(90 * degree), {}, 1e-3};
    fd::Simulation<Rings> run = setting.run(fd::axisymmetric_cap(90 * degree));
    const Rings start = run.now().mesh;
    for (const auto& [time, sunk] :
         {std::pair{1, 0.0150083761}, {5, 0.032917535}, {20, 0.0353064672}}) {
        run.run_until(time);
        CHECK((centroid(start) - centroid(run.now().mesh)) / setting.gravity == near(sunk, 2e-3));
        CHECK(base(run.now().mesh) == near(base(start), 1e-8));
    }
    const auto search = setting.search();
    CHECK(search.modes(search.settled(run.now(), 0), {.max_n = 0}).modes[0].growth_rate ==
          near(-0.526274274, 1e-3));
}

TEST_CASE("a cap at its own angle stays, and so does a line within its hysteresis") {
    for (const double angle : {20 * degree, 170 * degree}) {
        fd::Simulation<Rings> run = Setting{fd::cox_line(angle)}.run(fd::axisymmetric_cap(angle));
        const Rings start = run.now().mesh;
        run.run_until(100);
        CHECK(std::abs(base(run.now().mesh) - base(start)) < 1e-6);
        CHECK(std::abs(centroid(run.now().mesh) - centroid(start)) < 1e-6);
    }
    const auto spread = [](double advancing) {
        fd::Simulation<Rings> run =
            Setting{fd::cox_line(90 * degree, 1e-3, 80 * degree, advancing * degree), {}, 1}.run(
                fd::axisymmetric_cap(90 * degree));
        run.run_until(5);
        return base(run.now().mesh) / std::cbrt(2) - 1;
    };
    CHECK(std::abs(spread(115)) < 1e-5);
    CHECK(spread(95) > 1e-3);
}

TEST_CASE("spreading follows the slip length, and not the mesh") {
    const auto gain = [](double slip, double min_edge) {
        Setting setting{fd::cox_line(60 * degree, slip), {.lambda = 3}, 2};
        setting.scheme = {1e-6, min_edge};
        fd::Simulation<Rings> run = setting.run(fd::axisymmetric_cap(60 * degree));
        const double before = fd::wetted_area(run.now().mesh).area;
        run.run_until(8);
        return fd::wetted_area(run.now().mesh).area - before;
    };
    const double coarse = gain(1e-5, 4e-3);
    CHECK(gain(1e-5, 1e-3) == near(coarse, 5e-3));
    CHECK(gain(1e-4, 4e-3) > 1.15 * coarse);
}

TEST_CASE("a bridge at a right angle turns unstable where the gap is pi times its radius") {
    const double critical = fd::pi * std::cbrt(4 / (3 * fd::pi));
    for (const double share : {0.997, 1.003}) {
        const Setting setting{.law = fd::cox_line(90 * degree, 1e-3), .ceiling = share * critical};
        const auto search = setting.search();
        const auto rest = search.near({fd::axisymmetric_cap(90 * degree, {0, setting.ceiling})}, 0);
        CHECK((search.modes(rest, {.max_n = 0}).modes[0].growth_rate > 0) == (share > 1));
    }
}

TEST_CASE("a drop wets the floor that it reaches, and a stored run goes through that alike") {
    const Setting setting{.law = fd::cox_line(100 * degree, 1e-3),
                          .gravity = 3,
                          .scheme = {1e-5, 2e-3},
                          .film = 0.08};
    fd::Simulation<Rings> run =
        setting.run(fd::place_on_axis({{fd::axisymmetric_spheroid(), 1.1}}));
    std::vector<std::string> stored;
    for (const double time : {0.2, 3.0, 4.0}) {
        run.run_until(time);
        stored.push_back(fd::encode_checkpoint(run.now()));
    }
    REQUIRE(run.now().events.size() == 1);
    CHECK(run.now().events[0].kind == fd::Event::Kind::wet);
    CHECK(run.now().events[0].width == near(0.08, 5e-3));
    CHECK(fd::volume(run.now().mesh) == near(4 * fd::pi / 3, 1e-9));
    fd::Simulation<Rings> again{fd::Resume{fd::decode_checkpoint<Rings>(stored[0])},
                                setting.model(), setting.scheme.integrator(), setting.policy()};
    again.run_until(3);
    CHECK(fd::encode_checkpoint(again.now()) == stored[1]);
    fd::Simulation<Rings> wetted{fd::Resume{fd::decode_checkpoint<Rings>(stored[1])},
                                 setting.model(), setting.scheme.integrator(), setting.policy()};
    wetted.run_until(4);
    CHECK(fd::encode_checkpoint(wetted.now()) == stored[2]);
}

TEST_CASE("drops leave a wall, split on one and merge on one" * doctest::test_suite("long")) {
    const auto first_event = [](Setting setting, const Rings& start) {
        setting.scheme = {1e-5, 4e-3};
        fd::Simulation<Rings> run = setting.run(start);
        while (run.now().events.empty() && run.now().time < 100) {
            run.step(100);
        }
        run.run_until(run.now().time + 0.5);
        REQUIRE(!run.now().events.empty());
        CHECK(fd::volume(run.now().mesh) == near(fd::volume(start), 1e-9));
        return std::tuple{run.now().events[0].kind, run.now().mesh.drops().count > 1,
                          contact_line(run.now().mesh).size()};
    };
    using enum fd::Event::Kind;
    const auto law = [](double angle) { return fd::cox_line(angle * degree, 1e-4); };
    CHECK(first_event({law(170), {.lambda = 0.02}, -0.5}, fd::axisymmetric_cap(170 * degree)) ==
          std::tuple{detach, false, 0});
    CHECK(first_event({law(90), {.lambda = 0.05}, -2}, fd::axisymmetric_cap(90 * degree)) ==
          std::tuple{split, true, 1});
    const Rings pair = fd::together({fd::axisymmetric_cap(90 * degree),
                                     fd::place_on_axis({{fd::axisymmetric_spheroid(), 1.9, 0.5}})});
    CHECK(first_event({.law = law(90), .gravity = 2, .film = 0.08}, pair) ==
          std::tuple{merge, false, 1});
    CHECK(first_event({.law = law(90), .fluid = {3, 40}, .ceiling = 1.36, .film = 0.05},
                      fd::axisymmetric_cap(90 * degree)) == std::tuple{wet, false, 2});
}

TEST_CASE("in random runs the line stays on its wall, and the energy does not rise") {
    std::mt19937 random(30);
    std::uniform_real_distribution<double> unit(0, 1);
    for (int trial = 0; trial < 6; ++trial) {
        const double angle = 20 + 150 * unit(random);
        const double first = std::clamp(angle + 60 * (unit(random) - 0.5), 15.0, 170.0);
        const double lambda = std::pow(10, 6 * unit(random) - 2);
        CAPTURE(angle);
        CAPTURE(first);
        CAPTURE(lambda);
        fd::Simulation<Rings> run = Setting{.law = fd::cox_line(angle * degree, 3e-4),
                                            .fluid = {.lambda = lambda},
                                            .scheme = {1e-5}}
                                        .run(fd::axisymmetric_cap(first * degree));
        for (const double end = 3 + 3 * lambda; run.now().time < end;) {
            const double before = run.now().solution.energy;
            run.step(end);
            const Rings& mesh = run.now().mesh;
            CHECK(run.now().solution.energy < before + 1e-6);
            CHECK(mesh.positions().col(2).minCoeff() > 0);
            CHECK(std::abs(mesh.poles().first) < 0.05 * mesh.spacing()[0]);
        }
        CHECK((base(run.now().mesh) > base(fd::axisymmetric_cap(first * degree))) ==
              (first > angle));
    }
}

TEST_CASE("probes around a sessile drop meet its surface and the wall") {
    const Setting setting{fd::pinned_line(70 * degree), {4, 10, 3}, 1};
    const fd::Simulation<Rings> run = setting.run(fd::axisymmetric_cap(70 * degree));
    const Rings& mesh = run.now().mesh;
    const fd::Index node = (mesh.rings() - 12) * Rings::longitudes;
    const fd::Vec3 x = fd::at(mesh.positions(), node);
    const fd::Vec3 n = fd::at(mesh.normals(), node);
    fd::Vectors points(4, 3);
    points << (x - 1e-4 * n).transpose(), (x + 1e-4 * n).transpose(), 0.5, 0, 1e-4, 2, 0, 1e-4;
    const fd::Probe probe(mesh, points, setting.walls());
    CHECK(probe.inside() == std::vector{true, false, true, false});
    const fd::Vectors flow = probe.velocity(run.now().solution, 3);
    const fd::Vec3 there = fd::at(run.now().solution.velocity, node);
    for (const fd::Index k : {0, 1}) {
        CHECK((fd::at(flow, k) - there).norm() < 2e-3 * there.norm());
        CHECK(fd::at(flow, k + 2).norm() < 2e-3 * there.norm());
    }
    const fd::Table field = probe.field(4, fd::ConstantField{});
    CHECK(4 * field.row(0).dot(n) == near(field.row(1).dot(n), 1e-3));
}

TEST_CASE("a dye on a cap diffuses, and does not leave through the line") {
    check_diffusion(fd::axisymmetric_cap(90 * degree), 1e-4);
}

TEST_CASE("what cannot wet is refused by name") {
    const Rings cap = fd::axisymmetric_cap(90 * degree);
    const auto plain = fd::AxisymmetricScheme{}.model({}, fd::ConstantField{});
    CHECK_REFUSED(plain.in(fd::PlaneWalls{0}).solve(cap), "no wall with a law of wetting",
                  fd::InputError);
    CHECK_REFUSED(fd::Magnetostatics{}.solve(cap, 3, fd::ConstantField{}), "closed(mesh)",
                  fd::InputError);
    CHECK_REFUSED(fd::cox_line(5 * degree), "holds only 10 to 170", fd::InputError);
    CHECK_REFUSED(fd::cox_line(1, 0.1), "slip length", fd::InputError);
}

}  // namespace wetting
