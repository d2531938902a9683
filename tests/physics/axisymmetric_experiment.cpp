// Walls and saturation on the axisymmetric surface, against an independent solver.
#include "ferrodrop/simulation/one_drop/ring_stability.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
#include "ferrodrop/theory/saturating_spheroid.hpp"

#include "support/settling.hpp"

namespace experiment {

const fd::AxisymmetricScheme scheme;

fd::Fluid saturating(double mu, double saturation_bond, double bond) {
    return {.mu = mu,
            .bond = bond,
            .magnetisation = fd::Magnetisation::langevin(std::sqrt(saturation_bond / bond))};
}

fd::SteadyShape<fd::AxisymmetricMesh> at_rest(const fd::Fluid& fluid, double guess) {
    return fd::SteadySolver<fd::AxisymmetricMesh>(fluid, fd::ConstantField{}, scheme)
        .near(fd::axisymmetric_spheroid(guess), fluid.bond);
}

TEST_CASE("rings settle towards a floor as the reference does") {
    for (const auto& [lambda, height, speed] :
         {reference::wall_speeds[1], reference::wall_speeds[7]}) {
        CHECK(support::wall_speed(fd::axisymmetric_spheroid(1), scheme, lambda, {-height}) ==
              near(speed, 1e-5));
    }
    support::check_settling(fd::axisymmetric_spheroid(1), scheme, 1e-4);
}

TEST_CASE("rings and triangles agree between two walls") {
    const fd::PlaneWalls slit{-1.3, 1.8};
    CHECK(support::wall_speed(fd::icosphere(3), fd::AccurateScheme{}, 4, slit) ==
          near(support::wall_speed(fd::axisymmetric_spheroid(1), scheme, 4, slit), 1e-3));
}

TEST_CASE("equilibria with the mean model of Langevin's law match the reference") {
    // mu, Bs, Bm and a/c with the effective permeability.
    for (const auto& [mu, limit, bond, aspect] : reference::Rows<4>{
             {3, 300, 30, 1.56447194}, {3, 300, 30000, 4.07689576}, {10, 3000, 10, 3.74294177}}) {
        const double guess = fd::theory::SaturatingSpheroid(mu, limit).aspects(bond)[0];
        CHECK(guess == near(aspect, 0.02));
        fd::Fluid fluid = saturating(mu, limit, bond);
        fluid.magnetisation = fluid.magnetisation.by_model(fd::SaturationModel::mean);
        CHECK(support::aspect(at_rest(fluid, guess).mesh) == near(aspect, 1e-5));
    }
}

TEST_CASE("saturation narrows the hysteresis of the spheroids as it does the true one") {
    const auto folds = fd::theory::SaturatingSpheroid(30, 1000).folds();
    REQUIRE(folds);
    CHECK(folds->jump_up.bond == near(3.78918669, 0.01));
    CHECK(folds->jump_down.bond == near(3.76594561, 0.01));
    CHECK_FALSE(fd::theory::SaturatingSpheroid(30, 300).folds());
}

TEST_CASE("the load of a saturating drop does the work that its energy loses") {
    const auto model = scheme.model(saturating(5, 100, 60), fd::ConstantField{});
    const fd::AxisymmetricMesh mesh = fd::axisymmetric_spheroid(1.8);
    const fd::Vectors strain = mesh.positions() * fd::Vec3(-0.5, -0.5, 1).asDiagonal();
    const auto energy = [&](double shift) {
        return model.solve(mesh.moved(mesh.positions() + shift * strain)).energy;
    };
    const double work =
        mesh.weights().dot(model.solve(mesh).load.cwiseProduct(fd::dots(strain, mesh.normals())));
    CHECK((energy(-1e-4) - energy(1e-4)) / 2e-4 == near(work, 1e-5));
}

TEST_CASE("a measured table gives what its law gives, and ends where it ends") {
    std::vector<double> fields, values;
    for (int k = 1; k <= 40; ++k) {
        fields.push_back(k / 40.0);
        values.push_back(1 / std::tanh(6 * fields.back()) - 1 / (6 * fields.back()));
    }
    fd::Fluid fluid{.bond = 300, .magnetisation = fd::Magnetisation::measured(fields, values)};
    CHECK(support::aspect(at_rest(fluid, 3.2).mesh) == near(3.27504697, 1e-5));
    CHECK_REFUSED(
        scheme.model(fluid.at_bond(3000), fd::ConstantField{}).solve(fd::axisymmetric_spheroid(3)),
        "curve ends", fd::RunError);
    fluid.mu = 3;
    CHECK_REFUSED(at_rest(fluid, 3.2), "takes the place of mu", fd::InputError);
    CHECK_REFUSED(fd::Magnetisation::measured({1, 2}, {1, 0.5}), "must not fall", fd::InputError);
}

TEST_CASE("an averaged field on a saturating drop is the mean over many directions") {
    const fd::TriangleMesh mesh = fd::ellipsoid({1.5, 1, 0.7}, 2);
    const auto load = [&](const fd::AnyField& field) -> fd::Scalars {
        return fd::AccurateScheme{}.model(saturating(10, 300, 20), field).solve(mesh).load;
    };
    fd::Scalars mean = fd::Scalars::Zero(mesh.size());
    for (int k = 0; k < 15; ++k) {
        mean +=
            load(fd::ConstantField{{std::cos(k * fd::pi / 15), std::sin(k * fd::pi / 15), 0}}) / 15;
    }
    CHECK(load(fd::AveragedField{}).isApprox(mean, 1e-4));
}

TEST_CASE("a tension that rises with the field acts as a smaller Bond number") {
    const fd::FieldTension rise{fd::ConstantField{}, [](double h) { return h * h; }};
    const fd::AxisymmetricMesh mesh = fd::axisymmetric_spheroid(1.5);
    CHECK(scheme.model({10, 8}, fd::ConstantField{})
              .with(rise)
              .solve(mesh)
              .velocity.isApprox(
                  2 * scheme.model({10, 4}, fd::ConstantField{}).solve(mesh).velocity, 1e-8));
}

}  // namespace experiment
