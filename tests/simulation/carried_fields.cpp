// Fields that the surface carries, on triangles.
#include <random>

#include "ferrodrop/io/checkpoint.hpp"

#include "support/changing_runs.hpp"
#include "support/surface_cases.hpp"

namespace carried {

using surface_cases::Extras;
using surface_cases::start;
using Run = fd::Simulation<fd::TriangleMesh>;

const fd::AccurateScheme scheme;

auto model(const fd::Fluid& fluid, const Extras& extras) {
    return scheme.model(fluid, fd::ConstantField{}).with(extras);
}

double total(const fd::State<fd::TriangleMesh>& now, const char* name) {
    return now.mesh.weights().dot(now.solution.carried.at(name).values);
}

TEST_CASE("charge and surfactant on triangles follow the reference") {
    surface_cases::check_references(fd::icosphere(3), 3e-3, 1e-2);
}

TEST_CASE("stiff diffusion does not limit the steps of triangles") {
    surface_cases::check_stiff_diffusion(fd::icosphere(3), 2e-3);
}

// Any integrator, with steps of a fixed size.
struct Stepping {
    static constexpr int order = 1;
    static constexpr bool carries_fields = true;
    std::function<fd::Step(const fd::Motion&, double, fd::StepMemory&)> by;

    fd::Step step(const fd::Motion& motion, double limit, fd::StepMemory& /*memory*/) const {
        fd::StepMemory memory(7, 0.0);
        memory[0] = memory[1] = 1;
        return by(motion, limit, memory);
    }
};

TEST_CASE("a field advances at the order of the integrator") {
    // dc/dt = -c^2 from 1 gives 1/(1 + t).
    const fd::CarriedField decaying{.name = "c",
                                    .start = [](const fd::Vec3&) { return 1.0; },
                                    .rate = [](const fd::Place& at) { return -at["c"] * at["c"]; }};
    const auto check = [&]<fd::Integrator I>(const I& integrator) {
        const auto error = [&](int steps) {
            Run run(fd::icosphere(1), model({.gamma = 0}, {.fields = {decaying}}),
                    Stepping{std::bind_front(&I::step, integrator)});
            for (int k = 1; k <= steps; ++k) {
                run.run_until(1.0 * k / steps);
            }
            return std::abs(run.now().solution.carried.at("c").values[0] - 0.5);
        };
        CHECK(std::log2(error(8) / error(16)) > I::order - 0.3);
    };
    check(fd::Euler{fd::FixedStep{1}});
    check(fd::BogackiShampine{.tolerance = 1});
    check(fd::Chebyshev{.tolerance = 1});
}

TEST_CASE("a pattern turns with the fluid while the nodes stand still") {
    const auto spin = [](const fd::Vec3& x, double) { return fd::Vec3(-x.y(), x.x(), 0); };
    const auto pattern = [](const fd::Vec3& x) { return x.x() * (1 + x.z()); };
    const Extras dye{.fields = {{.name = "dye", .start = pattern, .per_area = false}}};
    Run run(fd::icosphere(3), model({}, dye).with(fd::AmbientFlow{spin}), scheme.integrator(),
            scheme.maintenance());
    run.run_until(fd::pi / 2);
    const fd::Vectors& x = run.now().mesh.positions();
    CHECK((x - fd::icosphere(3).positions()).cwiseAbs().maxCoeff() < 0.05);
    const fd::Scalars exact = x.col(1).array() * (1 + x.col(2).array());
    CHECK((run.now().solution.carried.at("dye").values - exact).cwiseAbs().maxCoeff() < 3e-3);
}

TEST_CASE("values pass to random other nodes with an error of third order") {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> chance(-1, 1);
    const auto values = [](const fd::TriangleMesh& mesh) -> fd::Scalars {
        return (2 * mesh.positions().col(0) + mesh.positions().col(2)).array().sin();
    };
    const fd::Vec3 axis = fd::Vec3(chance(random), chance(random), 1).normalized();
    const fd::TriangleMesh to = fd::icosphere(4).moved(
        fd::icosphere(4).positions() * Eigen::AngleAxisd(chance(random), axis).toRotationMatrix());
    const auto error = [&](int level) {
        const fd::TriangleMesh from = fd::icosphere(level);
        return (resampled(from, values(from), to) - values(to)).cwiseAbs().maxCoeff();
    };
    CHECK(error(3) < 4e-3);
    CHECK(error(4) < error(3) / 6);
}

Run breaking(const Run::Start& from, const fd::Fluid& fluid, const Extras& extras) {
    return {from, model(fluid, extras), scheme.integrator(),
            scheme.maintenance().with(fd::Split{}, fd::Merge{})};
}

TEST_CASE("a breakup keeps the surfactant, and resumes with the same bits") {
    const Extras layer{.surfactant = {{0.1, 0.3, 100}}};
    Run run = breaking(changing::triangulated(support::dumbbell(3, 0.2)), {}, layer);
    const double first = total(run.now(), "surfactant");
    while (run.now().events.empty()) {
        run.step();
    }
    Run resumed =
        breaking(fd::Resume{fd::decode_checkpoint(fd::encode_checkpoint(run.now()))}, {}, layer);
    const double end = run.now().time + 0.3;
    run.run_until(end);
    resumed.run_until(end);
    CHECK(run.now().mesh.drops().count > 1);
    CHECK(total(run.now(), "surfactant") == near(first, 1e-11));
    CHECK(fd::encode_checkpoint(run.now()) == fd::encode_checkpoint(resumed.now()));
}

TEST_CASE("a merge mixes two dyes only at the seam, and keeps their amount") {
    const fd::TriangleMesh pair =
        fd::place_drops({{fd::icosphere(2), {0, 0, -1.03}}, {fd::icosphere(2), {0, 0, 1.03}}});
    const auto upper = [](const fd::Vec3& x) { return x.z() > 0 ? 1.0 : 0.0; };
    Run run = breaking(
        pair, {10, 6},
        {.fields = {{.name = "dye", .start = upper, .diffusivity = 0.01, .front_limit = 0.2}}});
    const double first = total(run.now(), "dye");
    while (run.now().events.empty()) {
        run.step();
    }
    CHECK(total(run.now(), "dye") == near(first, 1e-11));
    const fd::Scalars& dye = run.now().solution.carried.at("dye").values;
    for (fd::Index i = 0; i < dye.size(); ++i) {
        CHECK((run.now().mesh.positions()(i, 2) > -1 || std::abs(dye[i]) < 1e-3));
    }
}

struct OldPolicy {
    fd::TriangleMesh operator()(const fd::TriangleMesh& mesh, fd::Upkeep& /*upkeep*/) const {
        return mesh;
    }
};

struct OldIntegrator {
    static constexpr int order = 1;
    fd::Step step(const fd::Motion& motion, double limit, fd::StepMemory& /*memory*/) const {
        return {motion.positions + limit * motion.velocity, limit};
    }
};

TEST_CASE(
    "parts that do not say that they carry fields are refused by name, but only with fields") {
    const fd::TriangleMesh mesh = fd::icosphere(1);
    const Extras layer{.surfactant = {{}}};
    CHECK_REFUSED(Run(mesh, model({}, layer), OldIntegrator{}), "OldIntegrator cannot carry",
                  fd::InputError);
    CHECK_REFUSED(
        Run(mesh, model({}, layer), scheme.integrator(), scheme.maintenance().with(OldPolicy{})),
        "OldPolicy cannot carry the field 'surfactant'", fd::InputError);
    CHECK_NOTHROW(Run(mesh, model({}, {}), OldIntegrator{}, OldPolicy{}).step(0.01));
    CHECK_REFUSED(start(mesh, {}, {.surfactant = {{}, {}}}), "a name of its own", fd::InputError);
}

TEST_CASE("a tension that would vanish, and a front of charge, stop the run with their cause") {
    // A shrinking surface crowds its layer.
    Run crowded = start(fd::normalized(fd::ellipsoid({1, 1, 4}, 2)), {},
                        {.surfactant = {{0.1, 0.5}}, .fields = {}});
    CHECK_NOTHROW(crowded.run_until(0.2));
    auto full = crowded.now();
    full.solution.carried.at("surfactant").values.setConstant(1.99999);
    CHECK_REFUSED(breaking(full, {}, {.surfactant = {{0.1, 0.5}}}), "tension is about to vanish",
                  fd::RunError);

    Run swept = start(fd::icosphere(3), {.lambda = 0.05}, {.electric = {{2, 0.02, 0.15, 30}}});
    CHECK_REFUSED(swept.run_until(2000), "'charge' has a front", fd::FrontError);
}

TEST_CASE("a very viscous leaky drop turns as Quincke's sphere does" *
          doctest::test_suite("long")) {
    constexpr double q = 1.5;
    constexpr double s = 0.05;
    constexpr double tau = 30;
    const double relaxation = tau * (q + 2) / (s + 2);
    const double onset = 2 / (relaxation * ((q - 1) / (q + 2) - (s - 1) / (s + 2)));
    const auto spin_at = [&](double capillary) {
        const auto electric = model({.lambda = 1000}, {.electric = {{q, s, capillary, tau}}});
        fd::State<fd::TriangleMesh> tilted{.mesh = fd::icosphere(3)};
        tilted.solution.carried["charge"].values = 0.3 * tilted.mesh.positions().col(0);
        Run run(tilted, electric, scheme.integrator(), scheme.maintenance());
        run.run_until(30 * relaxation);
        const fd::State<fd::TriangleMesh>& now = run.now();
        return fd::drop_stresses(now.mesh, now.solution, 1000)[0].torque.norm() / (8 * fd::pi);
    };
    // The squared rate is linear in Ca, and 0 at the onset.
    const double slow = std::pow(spin_at(1.5 * onset) * relaxation, 2);
    const double fast = std::pow(spin_at(2 * onset) * relaxation, 2);
    CHECK(std::sqrt(fast) == near(1, 0.03));
    CHECK(1.5 - 0.5 * slow / (fast - slow) == near(1, 0.03));
    CHECK(spin_at(0.7 * onset) * relaxation < 0.01);
}

}  // namespace carried
