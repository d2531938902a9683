// Runs on spectral surfaces: reference cases, adaptation, restarts and refusals.
#include <doctest/doctest.h>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "ferrodrop/theory/small_deformation.hpp"

#include "support/random.hpp"
#include "support/spectral_cases.hpp"

TEST_CASE("spectral: the reference runs") {
    CHECK(spectral_cases::rotating_run_error(reference::case_r1) < 1e-6);
    CHECK(spectral_cases::rotating_run_error(reference::case_r2) < 1e-6);
    CHECK(spectral_cases::axial_run_error(reference::case_a, fd::Symmetry::axial) < 3e-6);
    CHECK(spectral_cases::axial_run_error(reference::case_g, fd::Symmetry::axial) < 4e-6);
}

TEST_CASE("spectral: the reference runs without a promise of symmetry" *
          doctest::test_suite("long")) {
    for (const auto& run : {reference::case_a, reference::case_b, reference::case_g}) {
        CHECK(spectral_cases::axial_run_error(run, fd::Symmetry::none) < 4e-6);
    }
}

TEST_CASE("spectral: a run does not depend on where the drop lies or how it is turned") {
    const fd::Mat3 turn = support::random_rotation(8);
    const fd::SpectralMesh sphere = fd::spectral_sphere(8);
    const fd::SpectralMesh start = sphere.moved(sphere.positions().lazyProduct(turn).array() + 2);
    fd::Simulation drop{start, fd::Fluid{.mu = 10, .bond = 10}, fd::ConstantField{turn.col(0)}};
    drop.run_until(2);
    const fd::Vec3 axes = fd::semi_axes(drop.now().mesh);
    CHECK(std::abs(axes[0] / axes[2] / reference::case_a.aspect_at(2) - 1) < 1e-6);
    CHECK(drop.now().mesh.degree() > 8);
    CHECK((fd::moments(drop.now().mesh).centroid.array() - 2).abs().maxCoeff() < 1e-7);
}

TEST_CASE("spectral: another integrator relaxes a drop at the exact rate") {
    const double lambda = 3;
    const fd::SpectralMesh start = fd::spectral_ellipsoid({1, 1, 1 + 1e-4}, 6, fd::Symmetry::axial);
    fd::Simulation drop{start, fd::Model{fd::StokesFlow{lambda}, fd::SurfaceTension{}},
                        fd::BogackiShampine{.tolerance = 1e-9}, fd::Reparametrize{}};
    drop.run_until(fd::theory::relaxation_time(lambda));
    const fd::Vec3 axes = fd::semi_axes(drop.now().mesh);
    CHECK(std::abs((axes[0] / axes[2] - 1) / 1e-4 - std::exp(-1)) < 1e-4);
}

TEST_CASE("spectral: the same bits after a restart and on any number of threads") {
    const fd::Fluid fluid{.mu = 10, .bond = 10, .lambda = 2};
    fd::Simulation whole{fd::spectral_sphere(8), fluid, fd::RotatingField{0.5}};
    whole.run_until(0.5);
    fd::State<fd::SpectralMesh> saved = whole.now();
    saved.mesh = fd::SpectralMesh(saved.mesh.resolution(), saved.mesh.coefficients());
    whole.run_until(1);
#ifdef _OPENMP
    const int threads = omp_get_max_threads();
    omp_set_num_threads(threads == 1 ? 2 : 1);
#endif
    fd::Simulation resumed{fd::Resume{saved}, fluid, fd::RotatingField{0.5}};
    resumed.run_until(1);
#ifdef _OPENMP
    omp_set_num_threads(threads);
#endif
    CHECK(resumed.now().mesh.coefficients() == whole.now().mesh.coefficients());
}

TEST_CASE("spectral: a tip ends the run with advice, and triangles can take the shape") {
    fd::Simulation drop{fd::spectral_sphere(8, fd::Symmetry::axial),
                        fd::Fluid{.mu = 30, .bond = 5, .lambda = 10}, fd::ConstantField{},
                        fd::SpectralScheme{.tolerance = 1e-4, .max_degree = 20}};
    CHECK_THROWS_WITH_AS(drop.run_until(80), doctest::Contains("use triangles"),
                         fd::BeyondSpectralError);
    // The tip's curvature becomes infinite at t = 67.94.
    CHECK(drop.now().time > 55);
    CHECK(drop.now().time < 67.94);
    CHECK(std::abs(fd::volume(fd::to_triangles(drop.now().mesh)) / (4 * fd::pi / 3) - 1) < 1e-4);
}

TEST_CASE("spectral: a loose tolerance does not carry a run through a cone") {
    fd::Simulation drop{fd::spectral_sphere(8, fd::Symmetry::axial),
                        fd::Fluid{.mu = 30, .bond = 5, .lambda = 10}, fd::ConstantField{},
                        fd::SpectralScheme{.tolerance = 1e-3, .max_degree = 32}};
    CHECK_THROWS_AS(drop.run_until(80), fd::BeyondSpectralError);
}

TEST_CASE("spectral: a broken promise of axial symmetry is refused") {
    const fd::SpectralMesh sphere = fd::spectral_sphere(8, fd::Symmetry::axial);
    const fd::Fluid fluid{.mu = 10, .bond = 1};
    CHECK_THROWS_AS(fd::Simulation(sphere, fluid, fd::RotatingField{1}), fd::InputError);
    CHECK_THROWS_AS(fd::Simulation(sphere, fluid, spectral_cases::skew_field), fd::InputError);
    CHECK_NOTHROW(fd::Simulation(sphere, fluid, fd::AveragedField{}).run_until(1));
}

TEST_CASE("spectral: mirrors change no velocity, and a rotating field keeps three of them") {
    const auto model = fd::SpectralScheme{}.model({10, 10, 3}, fd::ConstantField{{0.6, 0, 0.8}});
    const fd::SpectralMesh even = fd::spectral_ellipsoid({1.4, 1, 0.7}, 9);
    fd::Vectors series = even.coefficients();
    series.array() += 1e-10;
    const fd::SpectralMesh uneven(even.resolution(), series);
    REQUIRE(even.mirrors().size() == 7);
    REQUIRE(uneven.mirrors().empty());
    CHECK((model.solve(even).velocity - model.solve(uneven).velocity).cwiseAbs().maxCoeff() < 1e-6);

    fd::Simulation drop{fd::spectral_sphere(8), fd::Fluid{10, 10, 2}, fd::RotatingField{0.5}};
    drop.run_until(2);
    CHECK(drop.now().mesh.mirrors().size() == 3);
}
