// The listings of the manual that are in no example. Compiling them with the headers that it
// names keeps it true.
#include <doctest/doctest.h>
#include <iostream>

#include "ferrodrop/analysis/checked_simulation.hpp"
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/fitting/fit_drop.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/io/read_measurements.hpp"
#include "ferrodrop/io/read_mesh.hpp"
#include "ferrodrop/io/vti.hpp"
#include "ferrodrop/io/vtu.hpp"
#include "ferrodrop/io/write_mesh.hpp"
#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/physics/carried/leaky_dielectric.hpp"
#include "ferrodrop/physics/carried/surfactant.hpp"
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/one_drop/stability.hpp"
#include "ferrodrop/simulation/one_drop/steady_solver.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"
#include "ferrodrop/summation/single_sum.hpp"

namespace fd = ferrodrop;

namespace manual {

void tutorial() {
    const fd::AccurateScheme finer{.split = 0.15, .min_edge = 0.01};
    fd::Simulation drop{fd::icosphere(3), fd::Fluid{.mu = 30, .bond = 5, .lambda = 10},
                        fd::ConstantField{}, finer};
    drop.on_tip([](double time) { std::cerr << "tips are cut off from t = " << time << '\n'; });
    try {
        drop.run_until(150);
    } catch (const fd::RunError& error) {
        std::cerr << error.what() << '\n';
    }
    fd::write_mesh("drop.stl", drop.now().mesh.surface());
}

void checkpoints(const fd::Simulation<fd::TriangleMesh>& drop, const fd::Fluid& fluid,
                 const fd::AnyField& field) {
    fd::write_checkpoint("drop.bin", drop.now());
    fd::Simulation again{fd::Resume{fd::read_checkpoint("drop.bin")}, fluid, field};
}

void files() {
    const fd::MeshFile file = fd::read_mesh("drop.stl");  // or ("points.csv", "faces.csv")
    const fd::StartMesh start = fd::usable_start(file.surface);
    const fd::TriangleMesh mesh = fd::normalized(start.mesh);
    fd::write_vtu("drop.vtu", mesh.surface(), {{"height", mesh.positions().col(2)}});
}

void summations(const fd::TriangleMesh& mesh, double lambda) {
    fd::double_layer(mesh, fd::Stresslet{}, fd::FastSum{.tolerance = 1e-4});
    fd::StokesFlow{lambda, fd::WielandtDeflation{}, fd::Gmres{}, fd::MixedSum{}};
}

fd::Vec3 spectral(const fd::Fluid& fluid, const fd::AnyField& field) {
    fd::Simulation drop{fd::spectral_sphere(12), fd::Fluid{.mu = 10, .bond = 10, .lambda = 7.6},
                        fd::ConstantField{}, fd::SpectralScheme{.tolerance = 1e-6}};
    drop.run_until(120);
    fd::Vec3 tip = drop.now().mesh.position(0, 0);
    fd::Simulation rest{fd::to_triangles(drop.now().mesh, 4), fluid, field};
    return tip;
}

double stability() {
    const fd::SteadyProblem problem{{.mu = 10, .bond = 20, .lambda = 7.6}, fd::AveragedField{}};
    const fd::Equilibrium oblate = fd::find_equilibrium(problem);
    const double beta = fd::stability(problem, oblate).mode(3).growth_rate;
    return beta;
}

std::size_t many_drops() {
    const auto ball = fd::icosphere(3);
    fd::Simulation pair{fd::place_drops({{ball}, {ball, {0, 0, 3}, 0.7}}),
                        fd::Fluid{.mu = {10, 4}, .bond = 3, .lambda = 1, .gamma = {1, 2}}};
    pair.run_until(10);
    const auto drops = fd::measure_drops(pair.now().mesh, pair.now().solution);
    return drops.size();
}

void probes(const fd::State<fd::TriangleMesh>& now, const fd::Fluid& fluid,
            const fd::AnyField& field) {
    const fd::Grid grid{.origin = {-3, 0, -3}, .spacing = {0.1, 1, 0.1}, .counts = {61, 1, 61}};
    const fd::Probe probe{now.mesh, grid.points()};
    fd::write_vti("flow.vti", grid,
                  {{"velocity", probe.velocity(now.solution, fluid.lambda)},
                   {"field", probe.field(fluid.mu, field, now.time)}});
}

double rings() {
    fd::Simulation drop{fd::axisymmetric_spheroid(), fd::Fluid{.mu = 30, .bond = 5, .lambda = 10}};
    drop.run_until(100);
    const fd::Profile& meridian = drop.now().mesh.profiles()[0];  // a row r, z for each ring

    const fd::SteadySolver<fd::AxisymmetricMesh> solver(fd::Fluid{.mu = 30}, fd::ConstantField{},
                                                        fd::AxisymmetricScheme{1e-6, 2e-3});
    const auto branch = solver.branch(fd::axisymmetric_spheroid(), 0, 5);
    const double lower_fold = branch.folds.back().bond;
    return meridian(0, 0) + lower_fold;
}

double critical_shear() {
    const fd::AccurateScheme scheme, exact{.tolerance = 1e-5};
    const auto sheared = [&](double rate) {
        return exact.model({}, fd::ConstantField{}).with(fd::AmbientFlow{fd::ShearFlow{rate}});
    };
    const fd::SteadySearch<fd::TriangleMesh> search(sheared, scheme.integrator(),
                                                    scheme.maintenance(), {.tolerance = 1e-5});
    const auto curve = search.branch({fd::icosphere(3)}, 0, 0.5,
                                     {.folds = true, .leaps = false, .longest_retreat = 0.05});
    return std::ranges::find_if(curve.points, [](const auto& point) { return point.is_fold; })
        ->parameter;
}

void error_bars() {
    fd::CheckedSimulation drop{fd::Accuracy<fd::TriangleMesh>(1e-3),
                               fd::Fluid{.mu = 10, .bond = 10}, fd::RotatingField{0.5}};
    drop.run_until(20);
    std::cout << fd::semi_axes(drop.now().mesh)[0] << ", relative error " << drop.error() << '\n';
}

void changing_drops(const fd::TriangleMesh& drops, const fd::Fluid& fluid,
                    const fd::AnyField& field) {
    const fd::AccurateScheme scheme;
    fd::Simulation run{drops, scheme.model(fluid, field), scheme.integrator(),
                       scheme.maintenance().with(fd::Split{}, fd::Merge{.film = 0.03})};
    run.on_event([](const fd::Event& event) {
        std::cout << "at t = " << event.time << ", drop " << event.after[0] << " is born\n";
    });
}

void walls(const fd::Fluid& fluid, const fd::AnyField& field) {
    const fd::AccurateScheme scheme;
    const auto model = scheme.model(fluid, field)
                           .with(fd::Buoyancy{1}, fd::Repulsion{})
                           .in(fd::PlaneWalls{.floor = -1.5});
    fd::Simulation drop{fd::icosphere(3), model, scheme.integrator(), scheme.maintenance()};
}

std::vector<fd::Fluid> saturation() {
    const fd::Fluid langevin{.mu = 3, .bond = 100, .magnetisation = fd::Magnetisation::langevin(5)};
    const fd::Magnetisation own{[](double h) { return 5 * std::tanh(0.4 * h); }};
    return {langevin, {.magnetisation = own}};
}

void surface_physics(const fd::AccurateScheme& scheme) {
    const fd::Surfactant soap{.elasticity = 0.2, .coverage = 0.4, .peclet = 40};
    const fd::LeakyDielectric leaky{.permittivity = 2, .conductivity = 0.5, .capillary = 0.2};
    const auto model = scheme.model(fd::Fluid{.lambda = 1}, fd::ConstantField{}).with(soap, leaky);
}

void fitting() {
    const fd::Measurements data = fd::read_measurements("steps.csv").data;
    const fd::DropFit fit = fd::fit_drop(data, {.radius = 10e-6, .viscosity = 1e-3, .lambda = 25});
    std::cout << fit.mu.value << " ± " << fit.mu.error << '\n';  // and read fit.warnings
}

}  // namespace manual

TEST_CASE("the manual's conversion of units") {
    const fd::Units units({.radius = 10e-6, .viscosity = 1e-3, .gamma = 1e-6});
    double bond = units.bond(215);        // from A/m; units.field(bond) goes back
    double omega = units.omega(5);        // from Hz; units.hertz(omega) goes back
    double lambda = units.lambda(0.025);  // from Pa s; units.inner_viscosity(lambda) goes back
    double seconds = 40 * units.time();   // also length, velocity, pressure, force and energy
    CHECK(bond == doctest::Approx(16e-6 * fd::pi * fd::pi * 215 * 215));
    CHECK(omega == doctest::Approx(0.1 * fd::pi));
    CHECK(lambda == doctest::Approx(25));
    CHECK(seconds == doctest::Approx(0.4));
}
