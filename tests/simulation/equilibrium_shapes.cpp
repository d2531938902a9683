// Equilibria, folds and steady shapes in a rotating frame.
#include <doctest/doctest.h>

#include "ferrodrop/theory/small_deformation.hpp"

#include "support/spectral_cases.hpp"

TEST_CASE("equilibrium: shapes in a constant field") {
    for (const auto& row : reference::equilibria) {
        if (row[2] < 4.3) {
            CHECK(spectral_cases::equilibrium_error(row) < 1e-5);
        }
    }
    for (const fd::Fluid& idle : {fd::Fluid{.mu = 10}, fd::Fluid{.mu = 1, .bond = 3}}) {
        CHECK((fd::semi_axes(fd::find_equilibrium(idle).mesh).array() - 1).abs().maxCoeff() < 1e-9);
    }
}

TEST_CASE("equilibrium: the slender shape" * doctest::test_suite("long")) {
    CHECK(spectral_cases::equilibrium_error(reference::equilibria[3]) < 1e-3);
}

TEST_CASE("equilibrium: the branch passes its fold, where one mode turns unstable") {
    const fd::Branch branch = spectral_cases::folded_branch();
    REQUIRE(branch.folds.size() == 1);
    CHECK(std::abs(branch.folds[0].bond - reference::fold_bond) < 1e-5);
    CHECK(std::abs(spectral_cases::length_over_width(branch.folds[0].mesh) -
                   reference::fold_aspect) < 1e-3);
    CHECK_FALSE(branch.obstacle.empty());
    const fd::SteadyProblem problem{{.mu = 30, .bond = 4}};
    CHECK(std::abs(fd::stability(problem, branch.folds[0], {.max_n = 0}).modes[0].growth_rate) <
          1e-4);
    const fd::Stability beyond = fd::stability(problem, branch.points.back(), {.max_n = 0});
    CHECK(beyond.modes[0].growth_rate > 0);
    CHECK(beyond.modes[1].growth_rate < 0);
}

TEST_CASE("equilibrium: the fold parts the fields that have one from those that do not") {
    const fd::EquilibriumOptions options{.max_degree = 20};
    const fd::Equilibrium last =
        fd::find_equilibrium({{.mu = 30, .bond = reference::fold_bond - 2e-5}}, options);
    const double short_of_fold =
        reference::fold_aspect - spectral_cases::length_over_width(last.mesh);
    CHECK(short_of_fold > 0);
    CHECK(short_of_fold < 0.02);
    CHECK_THROWS_WITH_AS(
        fd::find_equilibrium({{.mu = 30, .bond = reference::fold_bond + 2e-5}}, options),
        doctest::Contains("turns back near Bm = 3.68"), fd::NoEquilibriumError);
}

TEST_CASE("equilibrium: a steady shape in a weak rotating field") {
    const fd::theory::WeakRotatingField weak{10, 0.01, 5, 0.2};
    const fd::Equilibrium found =
        fd::find_equilibrium({{.mu = 10, .bond = 0.01, .lambda = 5}, fd::RotatingField{0.2}});
    const fd::Ellipsoid shape = fd::inertia_ellipsoid(fd::moments(found.mesh));
    // The theory is of first order in a deformation of 5e-4.
    CHECK((shape.semi_axes - weak.steady().semi_axes()).norm() < 1e-6);
    CHECK(std::abs(fd::lag(shape, fd::Vec3::UnitX()) - weak.steady().lag) < 1e-3);
}

TEST_CASE("equilibrium: a run from a steady shape only turns it") {
    const fd::Fluid fluid{.mu = 10, .bond = 6};
    const fd::RotatingField field{0.5};
    const fd::Equilibrium found = fd::find_equilibrium({fluid, field});
    fd::Simulation drop{found.mesh, fluid, field};
    drop.run_until(2);
    const fd::Ellipsoid before = fd::inertia_ellipsoid(fd::moments(found.mesh));
    const fd::Ellipsoid after = fd::inertia_ellipsoid(fd::moments(drop.now().mesh));
    CHECK((after.semi_axes - before.semi_axes).norm() < 1e-6);
    CHECK(std::abs(fd::lag(after, field(2)) - fd::lag(before, field(0))) < 1e-5);
}

TEST_CASE("equilibrium: a user's model, and one that has none") {
    // The load b z^power: a weak b P2(z) raises the surface by b P2(z)/4.
    const auto loaded = [](int power) {
        const auto model_at = [power](double b) {
            return fd::Model{fd::StokesFlow{1}, fd::SurfaceTension{},
                             [=](const fd::SpectralMesh& mesh, double /*time*/) -> fd::Scalars {
                                 return b * mesh.positions().col(2).array().pow(power);
                             }};
        };
        return fd::SteadyProblem(model_at, 1e-3, fd::Symmetry::axial);
    };
    CHECK(std::abs(fd::find_equilibrium(loaded(2)).mesh.position(0, 0).z() - (1 + 1e-3 / 6)) <
          3e-7);
    CHECK_THROWS_WITH_AS(fd::find_equilibrium(loaded(1)), doctest::Contains("net force"),
                         fd::NoEquilibriumError);
}

TEST_CASE("equilibrium: bad input is refused") {
    CHECK_THROWS_AS(fd::SteadyProblem({.mu = -1, .bond = 1}), fd::InputError);
    CHECK_THROWS_AS(fd::SteadyProblem({.mu = 2, .bond = NAN}), fd::InputError);
    CHECK_THROWS_AS(fd::SteadyProblem({.mu = {2, 3}, .bond = 1, .lambda = {1, 2}}), fd::InputError);
    const fd::SteadyProblem problem{{.mu = 2, .bond = 1}, fd::RotatingField{1}};
    CHECK_THROWS_AS(fd::find_equilibrium(problem, {.tolerance = 0}), fd::InputError);
    CHECK_THROWS_AS(fd::find_equilibrium(problem, {.tolerance = 1e-15}), fd::InputError);
    CHECK_THROWS_AS(fd::trace_branch(problem, {.max_step = -1}), fd::InputError);
    CHECK_THROWS_AS(fd::find_equilibrium(problem, fd::spectral_sphere(8, fd::Symmetry::axial)),
                    fd::InputError);
}
