// Placing and measuring several drops, the forces between them, and their contact.
#include "ferrodrop/ferrodrop.hpp"

#include "support/meshes.hpp"

namespace many_drops {

// The moment of each of two unit spheres on the axis of a unit field. Outside, a sphere's
// potential is the sum of a_n P_n/r^(n+1); the other's is its mirror image, expanded about it.
double series_moment(double mu, double distance) {
    constexpr int terms = 80;
    std::vector<double> a(terms + 1);
    for (int sweep = 0; sweep < 300; ++sweep) {
        for (int n = 1; n <= terms; ++n) {
            double incident = n == 1 ? 1 : 0;
            // (n + m)!/(n! m! distance^(n + m + 1))
            double factor = std::pow(distance, -n - 1);
            for (int m = 1; m <= terms; ++m) {
                factor *= (n + m) / (m * distance);
                incident += factor * a[m];
            }
            a[n] = n * (mu - 1) / (n * (mu + 1) + 1) * incident;
        }
    }
    return a[1];
}

// The attraction at Bm = 1, from the energy of the pair, which is minus the moment.
double series_force(double mu, double distance) {
    return (series_moment(mu, distance - 1e-5) - series_moment(mu, distance + 1e-5)) / 2e-5;
}

fd::Vec3 magnetic_force(const fd::TriangleMesh& mesh, double mu) {
    const fd::Model model{fd::StokesFlow{1}, fd::MagneticLoad{mu, 1, fd::ConstantField{}}};
    return fd::measure_drops(mesh, model.solve(mesh))[0].force;
}

TEST_CASE("placed drops have the centres, radii and gaps that were asked for") {
    const fd::TriangleMesh egg = fd::ellipsoid({3, 3, 6}, 3);
    const fd::TriangleMesh ball = fd::icosphere(3);
    const fd::Vec3 aside = fd::Vec3{1, 2, 3}.normalized();
    const fd::TriangleMesh mesh = fd::place_drops(
        {{ball}, {egg, {0, 0, -6}, std::cbrt(2.0)}, {fd::icosphere(2), 1.52 * aside, 0.5}});
    const std::vector<fd::Moments> drops = fd::drop_moments(mesh);
    REQUIRE(drops.size() == 3);
    CHECK((drops[1].centroid - fd::Vec3{0, 0, -6}).norm() < 1e-12);
    CHECK(drops[2].radius() == near(0.5, 1e-12));
    const std::vector<fd::Gap> gaps = fd::drop_gaps(mesh);
    CHECK(gaps[0].neighbour == 2);
    CHECK(gaps[0].width == near(0.02, 5e-3));
    CHECK(gaps[1].neighbour == 0);
    CHECK(gaps[1].width == near(3, 1e-4));
    CHECK(fd::drop_gaps(ball)[0].neighbour == -1);
}

TEST_CASE("drops that overlap, touch or nest are refused") {
    const fd::TriangleMesh ball = fd::icosphere(2);
    const auto with = [&](const fd::Vec3& centre, double radius) {
        return fd::place_drops({{ball, {9, 0, 0}}, {ball}, {ball, centre, radius}});
    };
    CHECK_REFUSED(with({0, 1, 0}, 1), "drops 1 and 2", fd::MeshError);
    CHECK_REFUSED(with({0, 0, 0}, 1), "drops 1 and 2", fd::MeshError);
    CHECK_REFUSED(with({0, 0.1, 0}, 0.3), "drop 2 lies inside", fd::MeshError);
    CHECK_REFUSED(with({0, 5, 0}, 0), "radius of drop 2", fd::InputError);
    CHECK_REFUSED(with({0, NAN, 0}, 1), "centre of drop 2", fd::InputError);
    CHECK_REFUSED(fd::place_drops({}), "at least one", fd::InputError);
    CHECK_REFUSED(fd::place_drops({{with({0, 5, 0}, 1)}}), "3 separate", fd::InputError);
    for (unsigned seed = 0; seed < 8; ++seed) {
        const fd::Vec3 direction = support::random_rotation(seed).col(0);
        CHECK_REFUSED(with(1.995 * direction, 1), "touch or overlap", fd::MeshError);
        CHECK(with(2.01 * direction, 1).drops().count == 3);
    }
}

TEST_CASE("the force at a gap of 0.1 is that of the multipole series") {
    CHECK(series_force(10, 30) == near(6 * 0.75 * 0.75 / std::pow(30, 4), 1e-3));
    const fd::TriangleMesh coarse = support::two_spheres(3, 2.1);
    fd::Upkeep upkeep{.origins = fd::origins_of(coarse)};
    const fd::TriangleMesh refined = fd::Remesh{}(coarse, upkeep);
    for (const double mu : {2.0, 10.0, 30.0}) {
        CAPTURE(mu);
        const double exact = series_force(mu, 2.1);
        CHECK(magnetic_force(coarse, mu).z() == near(exact, 0.01));
        CHECK(magnetic_force(refined, mu).z() == near(exact, 0.01));
    }
}

TEST_CASE("two distant drops close at the speed of two dipoles") {
    const double bond = 0.05;
    for (const double lambda : {1.0, 0.2}) {
        fd::Simulation pair{support::two_spheres(3, 8), fd::Fluid{10, bond, lambda}};
        // Until the shapes have settled, their own flow is far faster.
        pair.run_until(25);
        const auto distance = [&] {
            const std::vector<fd::Moments> drops = fd::drop_moments(pair.now().mesh);
            return drops[1].centroid.z() - drops[0].centroid.z();
        };
        const double d = distance();
        pair.run_until(30);
        const double force = 6 * bond * 0.75 * 0.75 / std::pow(d, 4);
        const double mobility =
            (1 + lambda) / (2 * fd::pi * (2 + 3 * lambda)) - 1 / (4 * fd::pi * d);
        CHECK((d - distance()) / 5 == near(2 * force * mobility, 0.03));
    }
}

TEST_CASE("drops far apart each follow their own material") {
    const fd::TriangleMesh shape = fd::ellipsoid({1, 1.2, 1.5}, 2);
    const auto solve = [](const fd::TriangleMesh& mesh, const fd::Fluid& fluid) {
        return fd::AccurateScheme{}.model(fluid, fd::ConstantField{}).solve(mesh).velocity;
    };
    const fd::Vectors both = solve(fd::place_drops({{shape}, {shape, {900, 0, 0}, 0.5}}),
                                   {{3, 20}, 4, {0.01, 50}, {1, 2}});
    CHECK(both.topRows(162).isApprox(solve(fd::place_drops({{shape}}), {3, 4, 0.01, 1}), 1e-4));
    CHECK(both.bottomRows(162).isApprox(
        solve(fd::place_drops({{shape, {0, 0, 0}, 0.5}}), {20, 4, 50, 2}), 1e-3));
}

TEST_CASE("unequal drops attract with equal forces, keep their volumes and stop at contact") {
    const fd::TriangleMesh ball = fd::icosphere(2);
    fd::Simulation pair{fd::place_drops({{ball}, {ball, {0.3, 0, 2.3}, 0.7}}),
                        fd::Fluid{{10, 4}, 3, {1, 0.5}, {1, 2}}, fd::ConstantField{},
                        fd::AccurateScheme{.split = 0}};
    const auto start = fd::measure_drops(pair.now().mesh, pair.now().solution);
    CHECK(start[0].force.z() > 0);
    CHECK((start[0].force + start[1].force).norm() < 0.01 * start[0].force.norm());
    CHECK_REFUSED(pair.run_until(500), "about to come into contact", fd::ContactError);
    CHECK(fd::drop_moments(pair.now().mesh)[1].radius() == near(0.7, 1e-9));
    CHECK(fd::drop_gaps(pair.now().mesh)[0].width > 0.03);
}

// Carries the two drops through each other, as no Stokes flow would.
struct HeadOn {
    fd::Solution solve(const fd::TriangleMesh& mesh, double /*time*/, fd::WarmStarts&) const {
        fd::Solution solution{fd::Forcing(mesh.size()), fd::Vectors::Zero(mesh.size(), 3)};
        solution.velocity.col(2).head(mesh.size() / 2).setOnes();
        return solution;
    }
};

// Ignores the velocity at the start of a step, so only the check at its end can stop it.
struct Leap {
    static constexpr int order = 1;
    fd::Step step(const fd::Motion& motion, double limit, fd::StepMemory& /*memory*/) const {
        return {motion.positions + 20 * limit * motion.velocity, limit};
    }
};

TEST_CASE_TEMPLATE("no step takes one drop into or through another", Stepper, Leap,
                   fd::Euler<fd::FixedStep>, fd::BogackiShampine) {
    Stepper stepper{};
    if constexpr (requires { stepper.rule; }) {
        stepper.rule.size = 100;
    }
    fd::Simulation pair{support::two_spheres(2, 5), HeadOn{}, stepper};
    double last = 3;
    const auto watch = [&](const fd::State<fd::TriangleMesh>& now) {
        const std::vector<fd::Moments> drops = fd::drop_moments(now.mesh);
        const double gap = drops[1].centroid.z() - drops[0].centroid.z() - 2;
        CHECK(gap >= last / 2);
        last = gap;
    };
    CHECK_REFUSED(pair.run_until(100, watch), "contact", fd::ContactError);
    CHECK(last < 0.01);
}

}  // namespace many_drops
