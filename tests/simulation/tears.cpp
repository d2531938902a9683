// Sheets that tear, in open fluid and on a wall, and films between sharp tips.
#include <random>

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/mesh/starts/caps.hpp"
#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"

#include "support/changing_runs.hpp"
#include "support/wetting.hpp"

namespace tears {

// The mesh with its heights scaled by factor(x, y).
fd::TriangleMesh pressed(const fd::TriangleMesh& mesh,
                         const std::function<double(double, double)>& factor) {
    return mesh.moved(fd::detail::tabulate(mesh.size(), [&](fd::Index i) {
        const fd::Vec3 x = fd::at(mesh.positions(), i);
        return fd::Vec3(x.x(), x.y(), x.z() * factor(x.x(), x.y()));
    }));
}

double dent(double distance, double width) {
    return 1 - 0.96 * std::exp(-std::pow(distance / width, 4));
}

// Once the policies have seen to it.
fd::TriangleMesh maintained(const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) {
    upkeep.origins = fd::origins_of(mesh);
    return fd::AccurateScheme{}.maintenance().with(fd::TouchWalls{}, fd::Split{})(mesh, upkeep);
}

fd::Index euler_number(const fd::TriangleMesh& mesh) {
    return mesh.size() - (mesh.faces().rows() + std::ssize(contact_line(mesh))) / 2;
}

TEST_CASE("a thin groove parts a drop, wherever it runs") {
    std::mt19937 engine(7);
    std::uniform_real_distribution<double> chance(-0.2, 0.2);
    const fd::TriangleMesh cake = pressed(fd::icosphere(4), [](double, double) { return 0.5; });
    for (int round = 0; round < 2; ++round) {
        const double shift = chance(engine);
        const double bend = chance(engine);
        for (const bool is_round : {true, false}) {
            CAPTURE(is_round);
            CAPTURE(round);
            const fd::TriangleMesh start = pressed(cake, [&](double x, double y) {
                return dent(
                    is_round ? std::hypot(x, (1 + bend) * y) - 0.48 : x - shift - bend * y * y,
                    0.16);
            });
            fd::Upkeep upkeep;
            const fd::TriangleMesh parts = maintained(start, upkeep);
            changing::check_sound(parts);
            CHECK(parts.drops().count == 2);
            // A ring round a sphere, or two spheres.
            CHECK(euler_number(parts) == (is_round ? 2 : 4));
            CHECK(upkeep.events.size() == 1);
            CHECK(fd::volume(parts) == near(fd::volume(start), 1e-9));
        }
    }
}

TEST_CASE("a thin sheet on a wall leaves a dry hole, and the field sees that") {
    const fd::TriangleMesh start =
        pressed(fd::triangle_cap(fd::pi / 2, {0}, 1, 2562),
                [](double x, double y) { return 0.35 * dent(std::hypot(x, y), 0.45); });
    const wetting::SettingOn<fd::TriangleMesh> plate{fd::cox_line(fd::pi / 2),
                                                     {.mu = 1.001, .bond = 1}};
    fd::Simulation run = plate.run(
        fd::State<fd::TriangleMesh>{.mesh = start, .origins = {{fd::volume(start), 642}}});
    const auto& [mesh, solution] = std::pair(run.now().mesh, run.now().solution);
    REQUIRE(run.now().events.size() == 1);
    CHECK(run.now().events[0].kind == fd::Event::Kind::tear);
    CHECK(euler_number(mesh) == 0);
    CHECK(fd::area(closed(mesh)) - fd::area(mesh) == near(fd::wetted_area(mesh).area, 5e-3));
    // A weak magnet takes the applied field.
    CHECK(solution.moment.z() == near(0.001 * fd::volume(start), 0.01));
    run.run_until(0.05);
    CHECK(euler_number(run.now().mesh) == 0);
}

TEST_CASE("two thin threads repel each other only on the sides that they turn to each other") {
    const fd::TriangleMesh ball = fd::icosphere(4);
    const fd::TriangleMesh thread =
        ball.moved(ball.positions() * fd::Vec3(0.02, 0.02, 0.1).asDiagonal());
    fd::Surface second = thread.surface();
    second.positions.col(0).array() += 0.07;
    const fd::TriangleMesh pair(fd::detail::joined(std::vector{thread.surface(), second}));
    fd::Forcing forcing(pair.size());
    fd::WarmStarts none;
    const fd::Repulsion law;
    law.add_to(forcing, pair, 0, none);
    CHECK(forcing.films.pressure.maxCoeff() ==
          near(law.pressure * std::pow(law.range / 0.03 - 1, 2), 0.02));
    for (fd::Index i = 0; i < thread.size(); ++i) {
        if (pair.normals()(i, 0) < -0.3) {
            REQUIRE(forcing.films.pressure[i] == 0);
        }
    }
}

}  // namespace tears
