#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/simulation/one_drop/equilibrium.hpp"
#include "ferrodrop/simulation/one_drop/ring_stability.hpp"

#include "support/checked_runs.hpp"
#include "support/checks.hpp"

namespace {

using Rings = fd::AxisymmetricMesh;
using support::worst_aspect_error;

fd::SteadySolver<Rings> ring_solver(double mu, double lambda = 1) {
    return {fd::Fluid{.mu = mu, .lambda = lambda}, fd::ConstantField{},
            fd::AxisymmetricScheme{1e-6, 2e-3}};
}

template <fd::Mesh M>
void check_accuracy(double wanted, const reference::Run& run, double excess = 1) {
    INFO("case ", std::string(run.name), " at ", wanted);
    const auto [error, estimate, cost] = support::checked_run<M>(wanted, run);
    CHECK(error < wanted);
    CHECK(estimate < excess * wanted);
    CHECK(estimate > error / 2);
    CHECK(estimate < 10 * error);
}

}  // namespace

TEST_CASE("an axisymmetric surface follows cases A, B and G to 1e-7") {
    for (const reference::Run& run : {reference::case_a, reference::case_b, reference::case_g}) {
        fd::Simulation drop{fd::axisymmetric_spheroid(run.start_aspect),
                            fd::Fluid{run.mu, run.bond, run.lambda}};
        CHECK(worst_aspect_error(drop, run) < 1e-7);
        CHECK(drop.now().leak() < 2e-7);
        CHECK_FALSE(drop.now().tip_time);
    }
}

TEST_CASE("new rings do not inherit a zigzag of the old ones") {
    constexpr int count = 20;
    constexpr double zigzag = 0.02;
    fd::Profile rings(count, 2);
    for (int k = 0; k < count; ++k) {
        const double angle = fd::pi * (k + 0.5 + (k % 2 == 0 ? zigzag : -zigzag)) / count;
        rings.row(k) << std::sin(angle), -std::cos(angle);
    }
    const Rings coarse({rings});
    fd::Upkeep upkeep{.steps = 1, .origins = fd::origins_of(coarse)};
    const fd::Profile fine = fd::SpaceRings{}(coarse, upkeep).profiles()[0];
    REQUIRE(fine.rows() > count);
    for (fd::Index k = 0; k < fine.rows(); ++k) {
        // The rings of a sphere belong at equal angles.
        const double shift = std::atan2(fine(k, 0), -fine(k, 1)) / fd::pi - (k + 0.5) / fine.rows();
        CHECK(std::abs(shift) * count < zigzag / 4);
    }
}

TEST_CASE("an axisymmetric run resumes with its bits, and refuses what breaks its symmetry") {
    const Rings sphere = fd::axisymmetric_spheroid();
    const fd::Fluid fluid{10, 10, 3};
    const fd::AxisymmetricScheme loose{.tolerance = 1e-4};
    fd::Simulation drop{fd::place_on_axis({{sphere, -2}, {sphere, 1, 0.6}}), fluid,
                        fd::ConstantField{}, loose};
    drop.run_until(1);
    fd::Simulation again{
        fd::Resume{fd::decode_checkpoint<Rings>(fd::encode_checkpoint(drop.now()))}, fluid,
        fd::ConstantField{}, loose};
    drop.run_until(3);
    again.run_until(3);
    CHECK(fd::encode_checkpoint(again.now()) == fd::encode_checkpoint(drop.now()));
    CHECK_REFUSED(fd::Simulation(sphere, fluid, fd::RotatingField{1}), "not symmetric about z",
                  fd::InputError);
    CHECK_REFUSED(fd::Simulation(sphere, fluid, fd::ConstantField{{0.01, 0, 1}}),
                  "not symmetric about z", fd::InputError);
}

TEST_CASE("steady shapes with sharp and with conical tips have the converged aspect ratio") {
    const auto smooth = ring_solver(10).branch(fd::axisymmetric_spheroid(), 0, 20);
    CHECK(smooth.folds.empty());
    CHECK(support::aspect(smooth.points.back().mesh) == near(reference::long_smooth_aspect, 3e-6));
    const auto solver = ring_solver(30);
    const auto cone = solver.settled(fd::axisymmetric_spheroid(9), reference::upper_branch[1][0]);
    CHECK(support::aspect(cone.mesh) == near(reference::upper_branch[1][1], 1e-4));
    CHECK(cone.solution.at_cutoff);
}

TEST_CASE("a cone retracts when the field is lowered, and stays round") {
    fd::Simulation drop{fd::axisymmetric_spheroid(8), fd::Fluid{30, 4, 1},
                        fd::StepField({{0, 1}, {100, 0.8}}), fd::AxisymmetricScheme{1e-4, 0.025}};
    drop.run_until(200);
    CHECK(drop.now().tip_time);
    CHECK(support::aspect(drop.now().mesh) < 1.4);
}

TEST_CASE("the slowest axial mode of a sphere decays at the rate of the theory") {
    const auto solver = ring_solver(1, 3);
    const auto rate =
        fd::fastest_axial_rate(solver, solver.near(fd::axisymmetric_spheroid(1.1), 0));
    CHECK(rate.real() == near(-40.0 * 4 / ((19 * 3 + 16) * (2 * 3 + 3)), 1e-4));
}

TEST_CASE("the largest curvature is found between the nodes") {
    const auto sharpest = [](const auto& mesh) {
        return drop_maxima(mesh, total_curvature(mesh))[0] / 2;
    };
    // At the pole of a spheroid it is c/a^2, and at the equator (a/c^2 + 1/a)/2.
    const Rings prolate = fd::axisymmetric_spheroid(2);
    CHECK(sharpest(prolate) == near(std::pow(2, 4.0 / 3), 1e-5));
    CHECK(sharpest(fd::spectral_ellipsoid({1, 1, 2}, 16)) == near(2, 1e-5));
    CHECK(sharpest(fd::spectral_ellipsoid({1, 1, 0.5}, 16, fd::Symmetry::axial)) ==
          near(2.5, 1e-5));
}

TEST_CASE("a model that states no tension has the same rate") {
    const auto tension = [](const Rings& mesh, double /*time*/) -> fd::Scalars {
        return -total_curvature(mesh);
    };
    const fd::AxisymmetricScheme scheme;
    const fd::SteadySolver<Rings> solver(
        [&](double /*bond*/) { return fd::Model{fd::StokesFlow{1}, tension}; }, scheme.integrator(),
        scheme.maintenance());
    const Rings sphere = fd::axisymmetric_spheroid();
    const fd::Solution solution = solver.solve(sphere, 0);
    fd::Solution bare = solution;
    bare.ripple_speed.resize(0);
    for (const fd::Solution& own : {solution, bare}) {
        CHECK(fd::fastest_axial_rate(solver, {sphere, 0, own}).real() == near(-80.0 / 175, 1e-4));
    }
}

TEST_CASE("a steady shape turns with a rotating field, and no other field is frozen") {
    using Solver = fd::SteadySolver<fd::TriangleMesh>;
    const fd::Fluid fluid{10, 5, 1};
    const fd::RotatingField field{-0.5};
    const fd::AccurateScheme scheme;
    const auto shape = Solver(fluid, field, scheme, {.tolerance = 1e-4})
                           .settled(fd::normalized(fd::icosphere(3)), 5);
    CHECK(fd::semi_axes(shape.mesh)[0] ==
          near(fd::semi_axes(fd::find_equilibrium({fluid, field}).mesh)[0], 1e-3));
    CHECK_REFUSED(Solver(fluid, field, scheme, {.spin = 0.5}), "but the spin is", fd::InputError);
    CHECK_REFUSED(Solver(fluid, fd::OscillatingField{1}, scheme), "follow this one in time",
                  fd::InputError);
    const Solver frozen([&](double bond) { return scheme.model(fluid.at_bond(bond), field); },
                        scheme.integrator(), scheme.maintenance());
    CHECK_REFUSED(frozen.solve(shape.mesh, 5), "give the spin", fd::InputError);
}

TEST_CASE("a wanted accuracy is met, and its estimate is near the true error") {
    check_accuracy<Rings>(1e-4, reference::case_a);
    check_accuracy<fd::SpectralMesh>(1e-4, reference::case_a);
    check_accuracy<fd::TriangleMesh>(1e-2, reference::case_a);
    check_accuracy<fd::TriangleMesh>(1e-2, reference::case_r2);
    CHECK_REFUSED(fd::Accuracy<fd::TriangleMesh>(1e-9), "must lie between", fd::InputError);
}

TEST_SUITE_BEGIN("long");

TEST_CASE("an axisymmetric surface finds the singular time of case D, and goes on") {
    fd::Simulation drop{fd::axisymmetric_spheroid(), fd::Fluid{30, 5, 10}};
    CHECK(worst_aspect_error(drop, reference::case_d_cones) < 5e-4);
    CHECK(drop.now().tip_time.value_or(0) == near(67.94, 1e-3));
}

TEST_CASE("the branch at mu = 30 has both folds, and is unstable between them") {
    const auto solver = ring_solver(30);
    const auto branch = solver.branch(fd::axisymmetric_spheroid(), 0, 5);
    CHECK(branch.folds.front().bond == near(reference::upper_fold, 1e-6));
    CHECK(branch.folds.back().bond == near(reference::conical_fold, 1e-4));
    CHECK(support::aspect(branch.points.back().mesh) == near(reference::upper_branch[2][1], 1e-4));
    CHECK(fd::fastest_axial_rate(solver, branch.points.back()).real() < 0);
    CHECK(fd::fastest_axial_rate(solver, branch.folds.at(1)).real() > 0);
}

TEST_CASE("the tightest accuracies are met") {
    for (const reference::Run& run : {reference::case_a, reference::case_b, reference::case_g}) {
        check_accuracy<Rings>(1e-7, run);
        check_accuracy<fd::SpectralMesh>(1e-2, run);
        check_accuracy<fd::SpectralMesh>(1e-6, run);
        check_accuracy<fd::TriangleMesh>(1e-3, run);
    }
    check_accuracy<fd::TriangleMesh>(1e-4, reference::case_r2);
    // Cones converge faster than the estimate assumes, so it is about twice their error.
    check_accuracy<fd::TriangleMesh>(1e-3, reference::case_d_cones, 2);
}

TEST_SUITE_END();
