// Drops at any places in a periodic cell: the balance of energy, and what happens across its faces.
#include "ferrodrop/emulsion.hpp"
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/physics/carried/surfactant.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"

#include "support/checks.hpp"

namespace cells {

const fd::ConstantField slanted{{0.3, 1, 0.2}};

fd::TriangleMesh three_eggs(int level) {
    const fd::TriangleMesh egg = fd::normalized(fd::ellipsoid({1.15, 1, 0.9}, level));
    const fd::TriangleMesh turned = egg.moved(egg.positions() * support::random_rotation(3));
    return fd::place_drops(
        {{turned, {0, 0, 0}}, {egg, {1.1, 1.75, 0.2}, 0.8}, {egg, {-1.5, -1.2, 1.3}, 0.7}});
}

// The slope of the energy when the drops and the cell are strained together.
template <std::copy_constructible Model>
double strain_slope(const Model& model, const fd::TriangleMesh& mesh, const fd::PeriodicCell& cell,
                    double step = 0.01) {
    const auto energy = [&](double t) {
        const fd::Mat3 carried = cell.lattice(t)->carried() * cell.lattice(0)->carried().inverse();
        return model.in(cell).solve(mesh.moved(mesh.positions() * carried.transpose()), t).energy;
    };
    return (energy(step) - energy(-step)) / (2 * step);
}

TEST_CASE("at equal viscosities the bulk stress is the slope of the energy under a strain") {
    const fd::TriangleMesh eggs = three_eggs(3);
    const fd::AccurateScheme scheme;
    const auto check = [&](const std::copy_constructible auto& model, double tolerance) {
        for (const fd::PeriodicCell& cell :
             {fd::PeriodicCell{{3.9, 3.7, 3.4}, 1}, fd::PeriodicCell{{3.9, 3.7, 3.4}, 0, 0, 1}}) {
            const fd::TriangleMesh mesh = eggs.in(cell.lattice(0));
            const fd::Mat3 stress = fd::bulk_stress(mesh, model.in(cell).solve(mesh), 1).added;
            const double work =
                cell.size.prod() * stress.cwiseProduct(cell.lattice(0)->gradient()).sum();
            CHECK(work == near(strain_slope(model, mesh, cell), tolerance));
        }
    };
    check(scheme.model({.mu = 6, .bond = 20, .gamma = 0}, slanted), 5e-3);
    check(scheme.model(
              {.mu = 6, .bond = 60, .gamma = 0, .magnetisation = fd::Magnetisation::langevin(2)},
              slanted),
          0.01);
    check(scheme.model({.gamma = 0}, slanted).with(fd::Repulsion{.range = 0.5, .pressure = 0.3}),
          0.1);
}

TEST_CASE("the energy of a repulsion fits its stress to first order in its range") {
    for (const double range : {0.5, 0.25, 0.12}) {
        const fd::PeriodicCell cell{{5, 5, 2 + range / 2}, 0, 0, 1};
        const auto model = fd::AccurateScheme{}
                               .model({.gamma = 0}, slanted)
                               .with(fd::Repulsion{.range = range, .pressure = 0.3});
        const fd::TriangleMesh mesh = fd::icosphere(3).in(cell.lattice(0));
        const fd::Mat3 stress = fd::bulk_stress(mesh, model.in(cell).solve(mesh), 1).added;
        CHECK(cell.size.prod() * stress.cwiseProduct(cell.lattice(0)->gradient()).sum() ==
              near(strain_slope(model, mesh, cell, range / 200), range / 4));
    }
}

TEST_CASE("the work of the stress is the dissipation plus the rise of the energy") {
    const fd::PeriodicCell cell{{3.9, 3.7, 3.4}, 1};
    const auto model = fd::AccurateScheme{}.model({.mu = 6, .bond = 10}, slanted).in(cell);
    const fd::TriangleMesh mesh = three_eggs(3).in(cell.lattice(0));
    const fd::Solution now = model.solve(mesh);
    // At lambda = 1 the drops add the power of their loads on their own flow to the dissipation.
    const fd::Scalars load = now.load - fd::drop_means(mesh, now.load);
    const double dissipation =
        mesh.weights().dot(load.cwiseProduct(fd::dots(now.velocity - now.flow, mesh.normals())));
    const auto energy = [&](double t) {
        return model.solve(mesh.moved(mesh.positions() + t * now.velocity), t).energy;
    };
    CHECK(cell.size.prod() * fd::bulk_stress(mesh, now, 1).added(0, 1) ==
          near(dissipation + (energy(0.01) - energy(-0.01)) / 0.02, 0.01));
}

TEST_CASE("drops of any viscosity that settle leave the mean velocity of the cell at rest") {
    // The reciprocal theorem holds only with that mean, and makes the mobility symmetric.
    const fd::TriangleMesh eggs = three_eggs(3);
    const auto speed = [&](int pulled, int watched) {
        std::vector<double> weights(3);
        weights[pulled] = 1 / drop_moments(eggs)[pulled].volume;
        const auto model = fd::AccurateScheme{}
                               .model({.lambda = {20, 0.1, 3}, .gamma = 0}, slanted)
                               .with(fd::Buoyancy{weights})
                               .in(fd::PeriodicCell{{3.9, 3.7, 3.4}});
        return fd::measure_drops(eggs, model.solve(eggs))[watched].velocity.z();
    };
    CHECK(std::abs(speed(0, 1) - speed(1, 0)) < 1e-3 * std::abs(speed(0, 0)));
}

TEST_CASE("drops merge across a face as they do within the cell, and keep their surfactant") {
    const auto merged = [](double shift) {
        const fd::AccurateScheme scheme{.split = 0.4, .min_edge = 0.07};
        const fd::TriangleMesh ball = fd::icosphere(2);
        fd::Simulation run{fd::place_drops({{ball, {0, 0, 0}}, {ball, {0, 0, 2.16 + shift}}}),
                           scheme.model({.mu = 10, .bond = 5}, fd::ConstantField{})
                               .with(fd::Surfactant{0.1, 0.3, 2})
                               .in(fd::PeriodicCell{{4, 4, 7}}),
                           scheme.integrator(), scheme.maintenance().with(fd::Merge{0.12})};
        run.run_until(0.6);
        return run.now();
    };
    const auto within = merged(0);
    const auto across = merged(-7);
    REQUIRE(across.events.size() == 1);
    CHECK(across.events[0].time == near(within.events.at(0).time, 1e-3));
    CHECK((fd::semi_axes(across.mesh) - fd::semi_axes(within.mesh)).norm() < 3e-3);
    const auto amount = [](const fd::State<fd::TriangleMesh>& now) {
        return now.mesh.weights().dot(now.solution.carried.begin()->second.values);
    };
    CHECK(amount(across) == near(amount(within), 1e-9));
}

TEST_CASE("a run in a cell resumes with its bits") {
    const fd::AccurateScheme scheme{.split = 0};
    const auto model = scheme.model({.mu = 3, .bond = 2, .lambda = 2}, slanted)
                           .in(fd::PeriodicCell{{4, 4, 4}, 0.3, 2});
    fd::Simulation whole{three_eggs(2), model, scheme.integrator(), scheme.maintenance()};
    whole.run_until(0.2);
    const auto saved = fd::decode_checkpoint(fd::encode_checkpoint(whole.now()));
    CHECK((fd::bulk_stress(saved.mesh, saved.solution, 2).added ==
           fd::bulk_stress(whole.now().mesh, whole.now().solution, 2).added));
    fd::Simulation again{fd::Resume{saved}, model, scheme.integrator(), scheme.maintenance()};
    whole.run_until(0.5);
    again.run_until(0.5);
    CHECK((fd::encode_checkpoint(again.now()) == fd::encode_checkpoint(whole.now())));
}

TEST_CASE("what does not repeat with the cell is refused") {
    const fd::AccurateScheme scheme;
    const fd::TriangleMesh ball = fd::icosphere(2);
    const fd::PeriodicCell cell{{3, 3, 3}};
    const auto still = scheme.model({}, slanted);
    CHECK_REFUSED(still.with(fd::AmbientFlow{fd::ShearFlow{0.1}}).in(cell).solve(ball),
                  "does not repeat", fd::InputError);
    const auto rising = [](const fd::Vec3& x, double) { return fd::Vec3(-x.x(), 0, 1 + x.z()); };
    CHECK_REFUSED(scheme.model({2, 1}, rising).in(cell).solve(ball), "uniform", fd::InputError);
    CHECK_REFUSED(
        fd::Simulation(ball, still.in(fd::PeriodicCell{{3, 1.9, 3}}), scheme.integrator()),
        "its own image", fd::MeshError);
    CHECK_REFUSED(fd::single_layer(ball.in(cell.lattice(0)), fd::CapillaryKernel{}),
                  "CapillaryKernel", fd::InputError);
    CHECK_REFUSED(fd::bulk_stress(ball, still.solve(ball), 1), "periodic cell", fd::InputError);
}

}  // namespace cells
