#include "ferrodrop/simulation/schemes/paper_scheme.hpp"
#include "ferrodrop/theory/small_deformation.hpp"

#include "support/meshes.hpp"
#include "support/runs.hpp"

namespace {

void check_sound(const support::Worst& worst, fd::Index nodes, double leak = 2e-3) {
    CHECK(worst.quality > 0.5);
    CHECK(worst.volume_error < 1e-6);
    CHECK(worst.leak < leak);
    CHECK(worst.nodes <= nodes);
}

double taylor_deformation_of(const fd::TriangleMesh& mesh) {
    return (support::aspect(mesh) - 1) / (support::aspect(mesh) + 1);
}

}  // namespace

TEST_CASE_TEMPLATE("small deformations relax in the theoretical time", Scheme, fd::PaperScheme,
                   fd::AccurateScheme) {
    for (const double lambda : {0.01, 1.0, 10.0, 100.0}) {
        const double tau = fd::theory::relaxation_time(lambda);
        const auto model = Scheme{}.model({.lambda = lambda}, fd::ConstantField{});
        const fd::TriangleMesh start =
            fd::normalized(Scheme{}.prepare(fd::ellipsoid({1, 1, 1.001}, 3)));
        // Euler's own error is step/(2 tau), so the paper's scheme gets a few short steps.
        const bool paper = std::same_as<Scheme, fd::PaperScheme>;
        const double end = paper ? tau / 20 : 2 * tau;
        auto drop = paper ? fd::Simulation{start, model, fd::Euler{fd::FixedStep{tau / 400}},
                                           Scheme{}.maintenance()}
                          : fd::Simulation{start, fd::Fluid{.lambda = lambda}};
        const double before = taylor_deformation_of(drop.now().mesh);
        drop.run_until(end);
        INFO("lambda ", lambda);
        CHECK(end / std::log(before / taylor_deformation_of(drop.now().mesh)) == near(tau, 0.01));
    }
}

TEST_CASE_TEMPLATE("weak shear gives Taylor's deformation", Scheme, fd::PaperScheme,
                   fd::AccurateScheme) {
    for (const double lambda : {0.1, 1.0}) {
        const auto model = Scheme{}
                               .model({.lambda = lambda}, fd::ConstantField{})
                               .with(fd::AmbientFlow{fd::ShearFlow{0.01}});
        fd::Simulation drop{fd::normalized(Scheme{}.prepare(fd::icosphere(3))), model,
                            Scheme{}.integrator(), Scheme{}.maintenance()};
        drop.run_until(7 * fd::theory::relaxation_time(lambda));
        CHECK(taylor_deformation_of(drop.now().mesh) ==
              near(0.01 * (19 * lambda + 16) / (16 * lambda + 16), 0.02));
    }
}

TEST_CASE("cases A, B, G and R2 have the accuracy that the manual states, at every listed time") {
    for (const auto& [run, allowed] : {std::pair{reference::case_a, 1.4e-3},
                                       {reference::case_b, 1.4e-3},
                                       {reference::case_g, 1e-4},
                                       {reference::case_r2, 2e-4}}) {
        INFO("case ", std::string(run.name));
        auto drop = support::start(run);
        const support::Worst worst = support::follow(drop, run);
        CHECK(worst.aspect_error < allowed);
        check_sound(worst, 3000);
        CHECK_FALSE(drop.now().tip_time);
        if (run.omega != 0) {
            const fd::Ellipsoid shape = fd::inertia_ellipsoid(fd::moments(drop.now().mesh));
            CHECK(fd::lag(shape, fd::RotatingField{run.omega}(drop.now().time)) ==
                  near(reference::case_r2_lag.back(), 3e-3));
        }
    }
}

TEST_CASE("case D is within half a percent through its tip, which is reported once") {
    auto drop = support::start(reference::case_d);
    std::vector<double> reports;
    drop.on_tip([&](double time) { reports.push_back(time); });
    const support::Worst worst = support::follow(drop, reference::case_d_cones);
    CHECK(worst.aspect_error < 5e-3);
    check_sound(worst, 4000);
    REQUIRE(reports.size() == 1);
    CHECK(reports[0] > 64);
    CHECK(drop.now().tip_time == reports[0]);
}

TEST_CASE("a viscous drop needs under a tenth of the evaluations of the paper's step rule") {
    fd::Simulation drop{fd::icosphere(3), fd::Fluid{10, 10, 100}};
    drop.run_until(1000);
    // That rule never exceeds 0.07.
    CHECK(drop.now().evaluations < 1000 / 0.07 / 10);
}

TEST_CASE("a peanut and a degraded mesh relax to a sphere") {
    const fd::TriangleMesh jittered = support::jittered_sphere(3, 0.35, 2);
    const fd::TriangleMesh degraded =
        jittered.moved(jittered.positions() * fd::Vec3{1, 1, 1.3}.asDiagonal());
    CHECK(fd::quality(degraded) < 0.2);
    for (const fd::TriangleMesh& start : {support::peanut(3, 0.6), degraded}) {
        fd::Simulation drop{fd::normalized(start), fd::Fluid{}};
        support::Worst worst;
        drop.run_until(30, worst);
        check_sound(worst, 3000);
        CHECK(support::aspect(drop.now().mesh) < 1.001);
    }
}

TEST_CASE("the paper's scheme starts cases A and R1 within 3 percent") {
    auto constant = support::start(reference::case_a, fd::PaperScheme{});
    CHECK(support::follow(constant, reference::case_a, 6).aspect_error < 0.03);
    auto rotating = support::start(reference::case_r1, fd::PaperScheme{});
    rotating.run_until(20);
    const fd::Vec3 axes = fd::semi_axes(rotating.now().mesh);
    CHECK(axes[0] - axes[2] == near(reference::case_r1_difference[0], 0.03));
}

TEST_SUITE_BEGIN("long");

TEST_CASE("the paper's scheme follows case A at level 4 within 1.3 percent") {
    auto drop = support::start(reference::case_a, fd::PaperScheme{}, 4);
    const double error = support::follow(drop, reference::case_a).aspect_error;
    MESSAGE("error ", error);
    CHECK(error < 0.013);
}

TEST_CASE("default triangles settle within half a percent of the upper branch") {
    for (const auto& [bond, aspect] : reference::upper_branch) {
        fd::Simulation drop{fd::normalized(fd::ellipsoid({1, 1, 8}, 3)), fd::Fluid{30, bond, 1}};
        support::Worst worst;
        drop.run_until(400, worst);
        // The leak sums the errors of the long steps on the way, and stops growing at rest. It may
        // hide no more than the error that the shape is allowed.
        check_sound(worst, 4000, 5e-3);
        CHECK(support::aspect(drop.now().mesh) == near(aspect, 5e-3));
    }
}

TEST_CASE("the paper's scheme follows case R1 within 3 percent") {
    auto drop = support::start(reference::case_r1, fd::PaperScheme{});
    double error = 0;
    for (std::size_t k = 0; k < reference::case_r1_difference.size(); ++k) {
        drop.run_until(reference::case_r1.aspects[k][0]);
        const fd::Vec3 axes = fd::semi_axes(drop.now().mesh);
        error =
            std::max(error, std::abs((axes[0] - axes[2]) / reference::case_r1_difference[k] - 1));
    }
    MESSAGE("error ", error);
    CHECK(error < 0.03);
}

TEST_CASE("case D goes on past its tips, and returns to a sphere without the field") {
    fd::Simulation drop{fd::normalized(fd::icosphere(3)), fd::Fluid{30, 5, 10},
                        fd::StepField({{0, 1}, {150, 0}})};
    support::Worst worst;
    drop.run_until(150, worst);
    CHECK(support::aspect(drop.now().mesh) > 8);
    drop.run_until(320, worst);
    check_sound(worst, 10000);
    CHECK(support::aspect(drop.now().mesh) < 1.001);
    CHECK(drop.now().mesh.size() <= 1.5 * 642);
}

TEST_SUITE_END();
