// Triangles that wet a wall, against exact shapes and independent solvers.
#include "support/wetting.hpp"

#include <random>

#include "ferrodrop/analysis/extent.hpp"
#include "ferrodrop/field/flows.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/mesh/gaps/self_intersection.hpp"
#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/physics/flow/ambient_flow.hpp"
#include "ferrodrop/physics/probe.hpp"

namespace wetting {

using Triangles = fd::TriangleMesh;
using Plate = SettingOn<Triangles>;

double base_radius(const Triangles& mesh) {
    return std::sqrt(fd::wetted_area(mesh).area / fd::pi);
}

Triangles shifted(const Triangles& mesh, double x) {
    return mesh.moved(mesh.positions().rowwise() + Eigen::RowVector3d(x, 0, 0));
}

// As fine as the default sphere, whatever nodes it has.
fd::State<Triangles> at_level(const Triangles& mesh, fd::Index nodes = 642) {
    fd::State<Triangles> state{.mesh = mesh, .origins = fd::origins_of(mesh)};
    for (fd::Origin& origin : state.origins) {
        origin.nodes = nodes;
    }
    return state;
}

void check_sessile(const Sessile& row) {
    const auto rest =
        row.setting<Triangles>().search().settled({fd::triangle_cap(row.angle * degree)}, 0);
    CHECK(fd::bounds(rest.mesh, fd::Vec3::UnitZ()).second == near(row.height, 3e-3));
    CHECK(base_radius(rest.mesh) == near(row.base, 3e-3));
    CHECK(centroid(rest.mesh) == near(row.centroid, 3e-3));
    CHECK(fd::line_error(rest.mesh, rest.solution) < 0.01);
}

TEST_CASE("caps and bridges of triangles have their angle and their areas") {
    for (const double angle : {20 * degree, 90 * degree, 150 * degree}) {
        const Triangles cap = fd::triangle_cap(angle, {-1}, 2, 2000);
        const double sphere = fd::cap_height(angle, 2) / (1 - std::cos(angle));
        CHECK(fd::area(cap) == near(2 * fd::pi * sphere * fd::cap_height(angle, 2), 1e-3));
        CHECK(fd::wetted_area(cap).area ==
              near(fd::pi * std::pow(sphere * std::sin(angle), 2), 3e-5));
        CHECK(fd::bounds(cap, fd::Vec3::UnitZ()).first == -1);
        CHECK(fd::volume(closed(cap)) == near(32 * fd::pi / 3, 1e-3));
        CHECK(fd::quality(closed(cap)) > 0.4);
        CHECK(fd::wetted_area(fd::triangle_cap(angle, {std::nullopt, 3})).least_angle ==
              near(angle, 1e-3));
        CHECK(fd::wetted_area(fd::triangle_cap(angle, {0, 0.8}, 1, 4000)).largest_angle ==
              near(angle, 1e-2));
    }
}

TEST_CASE("a base stays whole however its line is moved") {
    const Triangles cap = fd::triangle_cap(90 * degree);
    const Triangles bent = cap.moved(fd::detail::tabulate(cap.size(), [&](fd::Index i) {
        const fd::Vec3 x = fd::at(cap.positions(), i);
        return fd::Vec3(x.x(), x.y() + 0.6 * std::cos(3 * x.x()), x.z());
    }));
    // A shear keeps areas.
    CHECK(fd::area(closed(bent)) - fd::area(bent) == near(fd::wetted_area(cap).area, 5e-3));
}

TEST_CASE("the tip law leaves a contact line alone, but not a spike beside it") {
    const auto is_cut_off = [](const fd::TriangleMesh& mesh) {
        fd::Forcing forcing(mesh.size());
        fd::WarmStarts none;
        fd::TipCutoff{.min_edge = 0.08}.add_to(forcing, mesh, 0, none);
        return forcing.at_cutoff;
    };
    const fd::TriangleMesh cap = fd::triangle_cap(90 * degree, {0, std::nullopt}, 1, 4000);
    CHECK(!is_cut_off(cap));
    fd::Index node = 0;
    (fd::line_distances(cap).array() - 0.04).abs().minCoeff(&node);
    fd::Vectors spiked = cap.positions();
    spiked.row(node) += 0.04 * cap.normals().row(node);
    CHECK(is_cut_off(cap.moved(spiked)));
}

TEST_CASE("sessile triangles rest as the reference does") {
    std::ranges::for_each(std::span(sessile_drops).first(3), check_sessile);
}

TEST_CASE("they do so in uniform fields too" * doctest::test_suite("long")) {
    std::ranges::for_each(std::span(sessile_drops).subspan(3), check_sessile);
}

TEST_CASE("a pinned cap of triangles sinks and relaxes as the reference does") {
    const Plate plate{fd::pinned_line(90 * degree), {}, 0.01};
    fd::Simulation<Triangles> run = plate.run(fd::triangle_cap(90 * degree));
    const Triangles start = run.now().mesh;
    for (const auto& [time, sunk] :
         {std::pair{1, 0.0150083761}, {5, 0.032917535}, {20, 0.0353064672}}) {
        run.run_until(time);
        CHECK((centroid(start) - centroid(run.now().mesh)) / plate.gravity == near(sunk, 1e-2));
        CHECK(base_radius(run.now().mesh) == near(base_radius(start), 1e-6));
    }
    const auto search = plate.search();
    const auto modes = search.modes(search.settled(run.now(), 0), {.max_n = 0}).modes;
    CHECK(modes[0].growth_rate == near(-0.526274274, 1e-2));
}

TEST_CASE("a cap of triangles at its own angle stays") {
    for (const double angle : {70 * degree, 170 * degree}) {
        fd::Simulation<Triangles> run = Plate{fd::cox_line(angle)}.run(fd::triangle_cap(angle));
        const Triangles start = run.now().mesh;
        run.run_until(100);
        REQUIRE(run.now().mesh.size() == start.size());
        CHECK((run.now().mesh.positions() - start.positions()).cwiseAbs().maxCoeff() < 5e-4);
    }
}

TEST_CASE("a bridge of triangles turns unstable where the gap is pi times its radius" *
          doctest::test_suite("long")) {
    const double critical = fd::pi * std::cbrt(4 / (3 * fd::pi));
    for (const double share : {0.998, 1.002}) {
        const Plate plate{.law = fd::cox_line(90 * degree, 1e-3), .ceiling = share * critical};
        const auto search = plate.search();
        const auto rest = search.near({fd::triangle_cap(90 * degree, {0, plate.ceiling})}, 0);
        CHECK((search.modes(rest, {.max_n = 0}).modes[0].growth_rate > 0) == (share > 1));
    }
}

// The disturbance exerts no net force on the wall and the drop together. So the drag is what the
// shear alone exerts on the base, less what the disturbance adds on the wall around it.
TEST_CASE("a viscous hemisphere in shear feels the drag of a rigid one") {
    const Plate plate{fd::pinned_line(90 * degree), {.lambda = 1e4}};
    // The error is of the first order in the spacing at the line, and 3 % by default.
    const Triangles cap = plate.run(fd::triangle_cap(90 * degree, {0}, 1, 2562)).now().mesh;
    const fd::CouetteFlow shear{1};
    const fd::Solution solution = plate.model().with(fd::AmbientFlow{shear}).solve(cap);
    constexpr int rings = 32, rays = 12;
    fd::Vectors points(2 * rings * rays, 3);
    fd::Scalars weights(points.rows());
    for (int k = 0; k < points.rows(); ++k) {
        const int ring = k / (2 * rays);
        const double turn = 2 * fd::pi * (k / 2 % rays + 0.3) / rays;
        const double s = (ring + 0.5) / rings;
        const double r = std::cbrt(2) / s;
        // The slope at the wall, from two heights.
        const double height = (1 + k % 2) * (r - std::cbrt(2)) / 50;
        points.row(k) << r * std::cos(turn), r * std::sin(turn), height;
        weights[k] = (k % 2 == 0 ? 2 : -1) / height * 2 / (rays * rings * s * s * s);
    }
    const fd::Vectors flow = fd::Probe(cap, points, plate.walls()).velocity(solution, 1e4, shear);
    CHECK(1 - weights.dot(flow.col(0) - points.col(2)) == near(4.30, 0.02));
}

TEST_CASE("probes around sessile triangles meet the rings'") {
    const Plate plate{fd::pinned_line(70 * degree), {4, 10, 3}, 1};
    const SettingOn<fd::AxisymmetricMesh> same{plate.law, plate.fluid, plate.gravity};
    const auto ours = plate.run(fd::triangle_cap(70 * degree)).now();
    const auto theirs = same.run(fd::axisymmetric_cap(70 * degree)).now();
    fd::Vectors points(6, 3);
    points << 0, 0, 0.5, 0.7, 0, 0.02, 1.2, 0, 0.2, 0.5, 0.5, 1.2, 1.7, 0, 0.2, 0, 3, 1;
    const fd::Probe probe(ours.mesh, points, plate.walls());
    const fd::Probe exact(theirs.mesh, points, plate.walls());
    CHECK(probe.inside() == std::vector{true, true, true, false, false, false});
    const fd::Vectors flow = exact.velocity(theirs.solution, 3);
    CHECK((probe.velocity(ours.solution, 3) - flow).norm() < 0.03 * flow.norm());
    CHECK((probe.field(4, plate.field) - exact.field(4, plate.field)).cwiseAbs().maxCoeff() < 0.01);
}

TEST_CASE("a dye on triangles diffuses, and does not leave through the line") {
    check_diffusion(fd::triangle_cap(90 * degree), 2e-3);
}

TEST_CASE("triangles wet the floor that they reach, and a stored run goes through that alike") {
    const Plate plate{
        .law = fd::cox_line(100 * degree, 1e-3), .fluid = {2, 1}, .gravity = 3, .film = 0.08};
    fd::Simulation<Triangles> run = plate.run(fd::place_drops({{fd::icosphere(2), {0, 0, 1.1}}}));
    const double volume = fd::volume(run.now().mesh);
    std::vector<std::string> stored;
    const std::array times{0.2, 4.0, 4.5};
    for (const double time : times) {
        run.run_until(time);
        stored.push_back(fd::encode_checkpoint(run.now()));
    }
    REQUIRE(run.now().events.size() == 1);
    CHECK(run.now().events[0].kind == fd::Event::Kind::wet);
    CHECK(run.now().events[0].width == near(0.08, 5e-3));
    CHECK(fd::volume(run.now().mesh) == near(volume, 1e-9));
    for (const int k : {1, 2}) {
        fd::Simulation<Triangles> again =
            plate.run(fd::Resume{fd::decode_checkpoint<Triangles>(stored[k - 1])});
        again.run_until(times[k]);
        CHECK((fd::encode_checkpoint(again.now()) == stored[k]));
    }
}

// The kind of the first event, and the drops and the walls' lines a few steps after it.
auto first_event(const Plate& plate, const Triangles& start, int steps) {
    fd::Simulation<Triangles> run = plate.run(at_level(start));
    while (run.now().events.empty() && run.now().time < 100) {
        run.step(100);
    }
    for (; steps > 0; --steps) {
        run.step(200);
    }
    REQUIRE(!run.now().events.empty());
    CHECK(fd::volume(run.now().mesh) == near(fd::volume(start), 1e-9));
    CHECK(!fd::find_self_intersection(run.now().mesh.surface()));
    return std::tuple{run.now().events[0].kind, run.now().mesh.drops().count,
                      fd::detail::whole_lines(run.now().mesh).size()};
}

// Two lobes on a neck of about this width. It is squeezed in stages, so that it can be remeshed.
Triangles waisted(double angle, double width, std::optional<double> ceiling = {}) {
    Triangles mesh = fd::triangle_cap(angle, {0, ceiling});
    const double share = width / (2 * mesh.positions().col(1).maxCoeff());
    fd::Upkeep upkeep{.origins = fd::origins_of(mesh)};
    for (int stage = 0; stage < 8; ++stage) {
        const auto squeeze = [&](double x, int stages) {
            return 1 - (1 - std::pow(share, stages / 8.0)) * std::exp(-x * x);
        };
        mesh = fd::Remesh{}(
            mesh.moved(fd::detail::tabulate(
                mesh.size(),
                [&](fd::Index i) {
                    const fd::Vec3 x = fd::at(mesh.positions(), i);
                    const double factor = squeeze(x.x(), stage + 1) / squeeze(x.x(), stage);
                    return fd::Vec3(x.x(), factor * x.y(), (ceiling ? 1 : factor) * x.z());
                })),
            upkeep);
    }
    return mesh;
}

TEST_CASE("triangles split and merge on a wall, and between two") {
    using enum fd::Event::Kind;
    for (const double angle : {40 * degree, 90 * degree}) {
        const Plate plate{fd::cox_line(angle, 1e-3)};
        const Triangles cap = fd::triangle_cap(angle);
        const double x = base_radius(cap) + 0.01;
        CHECK(first_event(plate, fd::together({shifted(cap, -x), shifted(cap, x)}), 1) ==
              std::tuple{merge, 1, 1});
        CHECK(first_event(plate, waisted(angle, 0.022), 1) == std::tuple{split, 2, 2});
    }
    const Plate cell{.law = fd::cox_line(90 * degree, 1e-3), .ceiling = 0.6};
    const Triangles disc = fd::triangle_cap(90 * degree, {0, 0.6});
    CHECK(first_event(cell, fd::together({shifted(disc, -1.5), shifted(disc, 1.5)}), 1) ==
          std::tuple{merge, 1, 2});
    CHECK(first_event(cell, waisted(90 * degree, 0.03, 0.6), 1) == std::tuple{split, 2, 4});
}

TEST_CASE("triangles leave a wall, reach another, and take in a free drop" *
          doctest::test_suite("long")) {
    using enum fd::Event::Kind;
    const auto law = [](double angle) { return fd::cox_line(angle * degree, 1e-4); };
    CHECK(first_event({law(170), {.lambda = 0.02}, -0.5}, fd::triangle_cap(170 * degree), 10) ==
          std::tuple{detach, 1, 0});
    const Triangles cap = fd::triangle_cap(90 * degree);
    const Triangles pair =
        fd::together({cap, fd::place_drops({{fd::icosphere(3), {0.2, 0, 1.9}, 0.5}})});
    CHECK(first_event({.law = law(90), .gravity = 2, .film = 0.08}, pair, 10) ==
          std::tuple{merge, 1, 1});
    CHECK(first_event({.law = law(90), .fluid = {3, 40}, .ceiling = 1.36, .film = 0.05}, cap, 10) ==
          std::tuple{wet, 1, 2});
}

TEST_CASE("in random runs of triangles the line stays on its wall, and the energy does not rise") {
    std::mt19937 random(30);
    std::uniform_real_distribution<double> unit(0, 1);
    for (int trial = 0; trial < 6; ++trial) {
        const double angle = 20 + 150 * unit(random);
        const double first = std::clamp(angle + 60 * (unit(random) - 0.5), 25.0, 160.0);
        const double lambda = std::pow(10, 6 * unit(random) - 2);
        CAPTURE(angle);
        CAPTURE(first);
        CAPTURE(lambda);
        const Triangles cap = fd::triangle_cap(first * degree, {0}, 1, 250);
        const Triangles start = cap.moved(cap.positions() * fd::Vec3(1.2, 1 / 1.2, 1).asDiagonal());
        fd::Simulation<Triangles> run =
            Plate{fd::cox_line(angle * degree, 3e-4), {.lambda = lambda}}.run(start);
        for (const double end = 3 + 3 * lambda; run.now().time < end;) {
            const double before = run.now().solution.energy;
            run.step(end);
            const Triangles& mesh = run.now().mesh;
            CHECK(run.now().solution.energy < before + 1e-4);
            CHECK((mesh.positions().col(2).array() <= 0).count() == std::ssize(contact_line(mesh)));
            CHECK(mesh.positions().col(2).minCoeff() == 0);
            CHECK(!fd::find_self_intersection(mesh.surface()));
        }
    }
}

TEST_CASE("what triangles cannot wet is refused by name") {
    const Triangles cap = fd::triangle_cap(90 * degree, {0, 1});
    const Plate cell{.law = fd::cox_line(1), .ceiling = 1};
    CHECK_REFUSED(cell.model().with(fd::AmbientFlow{fd::CouetteFlow{1}}).solve(cap),
                  "wets a wall that slides", fd::InputError);
    CHECK_REFUSED(cell.model().with(fd::CurvatureFreeTension{}).solve(cap), "needs closed drops",
                  fd::InputError);
    CHECK_REFUSED(cap.with(fd::Geometry::flat), "only curved triangles", fd::MeshError);
    fd::Surface tilted = cap.surface();
    tilted.positions.col(2) += 0.1 * tilted.positions.col(0);
    CHECK_REFUSED(fd::wetting_mesh(tilted), "leaves its plane", fd::MeshError);
}

}  // namespace wetting
