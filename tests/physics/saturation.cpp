// The field inside saturating drops, on triangles.
#include <random>

#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "support/saturation_cases.hpp"

namespace saturation {

const fd::AccurateScheme scheme;

fd::Fluid saturating(double mu, double limit, fd::SaturationModel model = {}) {
    return {
        .mu = mu, .bond = 10, .magnetisation = fd::Magnetisation::langevin(limit).by_model(model)};
}

// Neither convex nor seen whole from its centre.
fd::TriangleMesh banana(int level) {
    const fd::TriangleMesh straight = fd::ellipsoid({2, 0.7, 0.7}, level);
    fd::Vectors x = straight.positions();
    x.col(2) += 0.3 * x.col(0).cwiseAbs2();
    return straight.moved(x);
}

TEST_CASE("default triangles give the force and the loads over a dipole") {
    for (const support::OverDipole& sphere : support::over_dipole) {
        const fd::Simulation run{fd::icosphere(3), sphere.fluid(), sphere.field()};
        const fd::TriangleMesh& mesh = run.now().mesh;
        const fd::Solution& solution = run.now().solution;
        CHECK(support::magnetic_force(mesh, solution) == near(sphere.force, 2e-3));
        CHECK(solution.moment.z() == near(sphere.moment, 5e-3));
        const fd::Scalars load =
            fd::resampled(mesh, support::magnetic_pressure(mesh, solution), fd::icosphere(3));
        fd::Index top = 0;
        fd::Index bottom = 0;
        fd::icosphere(3).positions().col(2).maxCoeff(&top);
        fd::icosphere(3).positions().col(2).minCoeff(&bottom);
        CHECK(load[top] == near(sphere.top, 0.03));
        CHECK(load[bottom] == near(sphere.bottom, 0.03));
        CHECK(solution.saturation_error < 0.01);
    }
}

TEST_CASE("the mean model knows how poor it is") {
    for (const support::OverDipole& sphere : support::over_dipole) {
        const fd::TriangleMesh ball = fd::icosphere(2);
        const fd::Solution mean =
            scheme.model(sphere.fluid(fd::SaturationModel::mean), sphere.field()).solve(ball);
        const double error = support::magnetic_force(ball, mean) / sphere.force - 1;
        CHECK(mean.saturation_error > error);
        CHECK(mean.saturation_error < 3 * error);
    }
}

TEST_CASE("where the mean model is exact, no interior is solved for") {
    const auto departures = [](const fd::TriangleMesh& mesh, double limit) {
        fd::WarmStarts none;
        return fd::magnetized(fd::Magnetostatics{}, mesh, 5, fd::Magnetisation::langevin(limit),
                              fd::ConstantField{}, 0, none)
            .departures.size();
    };
    CHECK(departures(fd::ellipsoid({0.8, 1, 1.4}, 3), 2) == 0);
    CHECK(departures(banana(2), 1000) == 0);
    CHECK(departures(banana(2), 2) == 1);
}

TEST_CASE("the load on a bent drop does the work that its energy loses") {
    const fd::TriangleMesh mesh = banana(3);
    const fd::Model model{fd::StokesFlow{1},
                          fd::MagneticLoad{10, 10, fd::DipoleField{{0.5, 0, -3}, {3, 0, 12}},
                                           fd::Magnetostatics{}, fd::Magnetisation::langevin(1.5)}};
    const fd::Solution solution = model.solve(mesh);
    for (const fd::Vec3& stretch : {fd::Vec3(1, 0, 0), fd::Vec3(0, 0, 1)}) {
        const fd::Vectors strain = mesh.positions() * stretch.asDiagonal();
        const auto energy = [&](double shift) {
            return model.solve(mesh.moved(mesh.positions() + shift * strain)).energy;
        };
        const double work =
            mesh.weights().dot(solution.load.cwiseProduct(fd::dots(strain, mesh.normals())));
        CHECK((energy(-1e-3) - energy(1e-3)) / 2e-3 == near(work, 0.015));
    }
}

TEST_CASE("the field inside a drop has no divergence of its induction, and meets the one outside") {
    const support::OverDipole sphere = support::over_dipole[2];
    const fd::Fluid fluid = sphere.fluid();
    const auto field = [&](const fd::Vectors& points) -> fd::Table {
        return fd::Probe(fd::icosphere(3), points)
            .field(fluid.mu, sphere.field(), 0, fluid.magnetisation);
    };
    const auto induction = [&](const fd::Vec3& h) -> fd::Vec3 {
        const double x = 3 * (sphere.mu - 1) * h.norm() / sphere.saturation;
        return h + sphere.saturation * (1 / std::tanh(x) - 1 / x) * h.normalized();
    };
    const fd::TriangleMesh shell = fd::icosphere(2);
    const fd::Table within =
        field((0.5 * shell.positions()).rowwise() + Eigen::RowVector3d(0.1, 0, -0.3));
    double flux = 0;
    double charge = 0;
    for (fd::Index i = 0; i < shell.size(); ++i) {
        flux += shell.weights()[i] * induction(within.row(i)).dot(fd::at(shell.normals(), i));
        charge += shell.weights()[i] * within.row(i).dot(shell.normals().row(i));
    }
    CHECK(std::abs(flux) < 0.02 * std::abs(charge));

    const fd::Vec3 n = fd::Vec3(0.6, 0, -0.8);
    const fd::Table sides =
        field((fd::Vectors(2, 3) << 0.999 * n.transpose(), 1.001 * n.transpose()).finished());
    CHECK(induction(sides.row(0)).dot(n) == near(sides.row(1).dot(n), 0.02));
    CHECK(fd::Vec3(sides.row(0)).cross(n).y() == near(fd::Vec3(sides.row(1)).cross(n).y(), 0.02));
}

TEST_CASE("random saturating drops in a uniform field feel no net force") {
    std::mt19937 random(29);
    std::uniform_real_distribution<double> unit(-1, 1);
    for (int trial = 0; trial < 4; ++trial) {
        const fd::TriangleMesh mesh = fd::place_drops(
            {{banana(2), {0, 0, 0}}, {fd::icosphere(2), {unit(random), 2.5, unit(random)}}});
        const fd::ConstantField field{{unit(random), unit(random), 1}};
        const fd::Fluid fluid =
            saturating(std::pow(6, 1.2 + unit(random)), std::pow(8, unit(random)));
        const fd::Vectors stress = scheme.model(fluid, field).solve(mesh).maxwell_stress;
        CHECK((mesh.weights().transpose() * stress).norm() <
              1e-3 * mesh.weights().dot(stress.rowwise().norm()));
    }
}

TEST_CASE("a wall under a very permeable fluid acts as the mirror drop does") {
    const fd::TriangleMesh ball = fd::icosphere(2);
    const fd::TriangleMesh one = fd::place_drops({{ball, {0, 0, 1.3}}});
    const fd::TriangleMesh two = fd::place_drops({{ball, {0, 0, 1.3}}, {ball, {0, 0, -1.3}}});
    for (const fd::Fluid& fluid : {fd::Fluid{0.1, 10}, saturating(10, 2)}) {
        const auto model = scheme.model(fluid, fd::ConstantField{{1, 0, 0}});
        const fd::Vectors twins = model.solve(two).field.topRows(one.size());
        const double effect = (model.solve(one).field - twins).norm();
        CHECK((model.in(fd::PlaneWalls{0, {}, 1e9}).solve(one).field - twins).norm() <
              0.03 * effect);
    }
}

TEST_CASE("a curve that leaves the field open is refused") {
    const fd::Magnetisation falling([](double h) { return 6 * h * std::exp(-3 * h * h); });
    CHECK_REFUSED(
        scheme.model({.bond = 1, .magnetisation = falling}, support::over_dipole[2].field())
            .solve(fd::icosphere(2)),
        "falls faster", fd::InputError);
}

}  // namespace saturation
