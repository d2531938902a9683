// One drop in a periodic cube against independent solutions, and larger cells of the same lattice.
#include "support/lattices.hpp"

#include "ferrodrop/emulsion.hpp"
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/physics/loads/repulsion.hpp"

#include "support/checks.hpp"

namespace lattices {

const fd::AccurateScheme scheme;
const fd::ConstantField along_y{{0, 1, 0}};

fd::State<fd::TriangleMesh> first_state(const fd::TriangleMesh& drops, const fd::Fluid& fluid,
                                        const fd::PeriodicCell& cell) {
    return fd::Simulation{drops, scheme.model(fluid, along_y).in(cell), scheme.integrator(),
                          scheme.maintenance()}
        .now();
}

TEST_CASE("a lattice of spheres has the permeability and the viscosities of the reference") {
    const fd::TriangleMesh ball = fd::normalized(fd::icosphere(3));
    for (const auto& [fraction, ratio, permeability, in_shear, in_strain] :
         reference::lattice_spheres) {
        CAPTURE(fraction);
        CAPTURE(ratio);
        const fd::Vec3 size = fd::PeriodicCell::cube(fraction).size;
        const auto magnetized = first_state(ball, {.mu = ratio, .bond = 1}, {size});
        CHECK(fd::mean_induction(magnetized.mesh, magnetized.solution, {0, 1, 0}).y() - 1 ==
              near(permeability - 1, 5e-3));
        const auto excess = [&, lambda = ratio](const fd::PeriodicCell& cell) {
            const auto now = first_state(ball, {.lambda = lambda}, cell);
            return fd::bulk_stress(now.mesh, now.solution, lambda)
                       .viscosity(now.mesh.lattice()->gradient()) -
                   1;
        };
        CHECK(excess({.size = size, .shear = 0.1}) == near(in_shear - 1, 5e-3));
        CHECK(excess({.size = size, .extension = 0.1}) == near(in_strain - 1, 5e-3));
    }
}

TEST_CASE("a stress is refused at another lambda than that of its solution") {
    const auto now = first_state(fd::icosphere(2), {.lambda = 5}, {{4, 4, 4}, 0.1});
    CHECK_REFUSED(fd::bulk_stress(now.mesh, now.solution, 1), "solution has 5", fd::InputError);
    CHECK_REFUSED(fd::shear_stress(now.mesh, now.solution, 1), "solution has 5", fd::InputError);
}

TEST_CASE("spheres settle through a lattice with the drag of Hasimoto's problem") {
    constexpr double bond = 0.1;
    const auto drag = [](double fraction, double lambda, double time) {
        const auto model = scheme.model({.lambda = lambda}, along_y)
                               .with(fd::Buoyancy{bond})
                               .in(fd::PeriodicCell::cube(fraction));
        fd::Simulation run{fd::normalized(fd::icosphere(3)), model, scheme.integrator()};
        run.run_until(time);
        const fd::Vec3 velocity = fd::measure_drops(run.now().mesh, run.now().solution)[0].velocity;
        return 4 * fd::pi / 3 * bond / (6 * fd::pi * -velocity.z());
    };
    CHECK(drag(0.027, 1e4, 0) == near(2.00775, 5e-3));
    CHECK(drag(0.125, 1e4, 0) == near(4.29159, 5e-3));
    CHECK(drag(0.216, 1e4, 0) == near(7.44195, 5e-3));
    // A fluid sphere first moves as a ball of uniform force, whose Fourier sum is closed. It is
    // slower once its tension has stopped it from deforming.
    CHECK(drag(0.125, 1, 0) == near(1 / (1.2 - 1.760119 * 0.5 + 0.6 * 0.125), 1e-3));
    CHECK(drag(0.125, 1, 10) == near(2.583, 5e-3));
}

TEST_CASE("a sheared lattice follows the reference past the setting back of its cell") {
    for (const reference::ShearedLattice& exact : reference::sheared_lattices) {
        CAPTURE(exact.lambda);
        fd::PeriodicCell cell = fd::PeriodicCell::cube(exact.fraction);
        cell.shear = 0.2;
        fd::Simulation run{fd::normalized(fd::icosphere(3)),
                           scheme.model({exact.mu, exact.bond, exact.lambda}, along_y).in(cell),
                           scheme.integrator(), scheme.maintenance()};
        run.run_until(exact.time);
        const auto& [mesh, solution] = std::tie(run.now().mesh, run.now().solution);
        CHECK((fd::semi_axes(mesh) - fd::Vec3(exact.a, exact.b, exact.c)).norm() < 3e-3);
        CHECK(fd::tilt(fd::moments(mesh)) == near(exact.tilt, 3e-3));
        CHECK((fd::mean_induction(mesh, solution, {0, 1, 0}) - fd::Vec3(exact.bx, exact.by, 0))
                  .norm() < 5e-4);
        const fd::DropStress own = fd::drop_stresses(mesh, solution, exact.lambda)[0];
        const fd::Mat3 stress = own.stresslet / cell.size.prod();
        CHECK(stress(0, 1) + own.torque.z() / 2 / cell.size.prod() == near(exact.stress, 0.01));
        CHECK(stress(0, 0) - stress(1, 1) == near(exact.n1, 0.01));
        CHECK(stress(1, 1) - stress(2, 2) == near(exact.n2, 0.01));
    }
}

TEST_CASE("eight drops anywhere across the faces are the lattice of one") {
    const fd::TriangleMesh egg = fd::normalized(fd::ellipsoid({1.1, 1, 0.9}, 2));
    constexpr double edge = 2.36, time = 0.3;
    std::vector<fd::Placement> eight;
    for (int k = 0; k < 8; ++k) {
        // Some are whole cells away from where they would be.
        const fd::Vec3 place =
            Eigen::Vector3i(k % 2 + 2 * k, k / 2 % 2 - 2 * (k % 3), k / 4).cast<double>();
        eight.push_back({egg, edge * place + fd::Vec3(0.9, -1.3, 2)});
    }
    const auto after = [&](const fd::TriangleMesh& drops, double size) {
        const fd::AccurateScheme fixed{.split = 0};
        const auto model = fixed.model({.mu = 4, .bond = 5, .lambda = 3}, along_y)
                               .with(fd::Repulsion{.range = 0.25, .pressure = 3})
                               .in(fd::PeriodicCell{fd::Vec3::Constant(size), 0.3});
        fd::Simulation run{drops, model, fd::Euler{fd::FixedStep{0.1}}, fd::FollowShape{}};
        run.run_until(time);
        return run.now();
    };
    const auto one = after(egg, edge);
    const auto many = after(fd::place_drops(eight), 2 * edge);
    const fd::Mat3 stress = fd::bulk_stress(one.mesh, one.solution, 3).added;
    CHECK(one.solution.in_contact);
    CHECK((fd::bulk_stress(many.mesh, many.solution, 3).added - stress).norm() <
          1e-3 * stress.norm());
    CHECK(many.solution.energy == near(8 * one.solution.energy, 1e-4));
    for (const fd::Moments& drop : drop_moments(many.mesh)) {
        CHECK((drop.covariance - fd::moments(one.mesh).covariance).norm() < 1e-4);
    }
    for (const fd::Gap& gap : drop_gaps(many.mesh)) {
        CHECK(gap.width == near(drop_gaps(one.mesh)[0].width, 1e-3));
    }
}

}  // namespace lattices
