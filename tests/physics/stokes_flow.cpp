#include "ferrodrop/linear/dense_lu.hpp"
#include "ferrodrop/simulation/schemes/paper_scheme.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"
#include "ferrodrop/summation/single_sum.hpp"
#include "ferrodrop/theory/small_deformation.hpp"

#include "support/meshes.hpp"
#include "support/runs.hpp"

namespace {

template <class Scheme>
double moment_rate_error(const reference::MomentRates& exact, int level) {
    const fd::TriangleMesh mesh = Scheme{}.prepare(fd::ellipsoid({1.5, 1, 2.0 / 3}, level));
    const fd::Vectors velocity =
        Scheme{}
            .model({10, exact.bond, exact.lambda}, fd::ConstantField{fd::Vec3::Ones().normalized()})
            .solve(mesh)
            .velocity;
    const auto second_moments = [&](double time) {
        return fd::moments(mesh.moved(mesh.positions() + time * velocity)).covariance;
    };
    const fd::Mat3 change = (second_moments(1e-4) - second_moments(-1e-4)) / 2e-4;
    const std::array<std::array<int, 2>, 6> entries{
        {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};
    fd::Scalars rates(6);
    for (int k = 0; k < 6; ++k) {
        rates[k] = change(entries[k][0], entries[k][1]);
    }
    const fd::Scalars wanted = fd::Scalars::Map(exact.rates.data(), 6);
    return (rates - wanted).norm() / wanted.norm();
}

// The weight of a drop that is lighter than its surroundings, as a user would write it.
struct UserBuoyancy {
    double force_per_volume;

    fd::Scalars operator()(const fd::TriangleMesh& mesh, double /*time*/) const {
        return force_per_volume * mesh.positions().col(2);
    }
};

}  // namespace

TEST_CASE("the paper's moment rates converge at second order") {
    for (const reference::MomentRates& exact : reference::moment_rates) {
        const double fine = moment_rate_error<fd::PaperScheme>(exact, 4);
        INFO("Bm ", exact.bond, ", lambda ", exact.lambda);
        CHECK(fine < 7e-3);
        if (exact.bond > 0) {
            CHECK(std::log2(moment_rate_error<fd::PaperScheme>(exact, 3) / fine) > 1.8);
        } else if (exact.lambda == 10) {
            // The capillary error alone nears its order more slowly, so it gets a finer pair.
            CHECK(std::log2(fine / moment_rate_error<fd::PaperScheme>(exact, 5)) > 1.8);
        }
    }
}

TEST_CASE("the accurate moment rates are within 2.5e-4 at 2562 nodes") {
    for (const reference::MomentRates& exact : reference::moment_rates) {
        const double error = moment_rate_error<fd::AccurateScheme>(exact, 4);
        INFO("Bm ", exact.bond, ", lambda ", exact.lambda);
        CHECK(error < 2.5e-4);
    }
}

TEST_CASE("a tilted ellipsoid spins at the reference rate") {
    const fd::TriangleMesh mesh = fd::ellipsoid({1.5, 1, 2.0 / 3}, 3);
    for (const reference::MomentRates& exact : std::span(reference::moment_rates).first(4)) {
        const auto model = fd::AccurateScheme{}.model(
            {10, 10, exact.lambda}, fd::ConstantField{fd::Vec3::Ones().normalized()});
        const fd::Vec3 spin =
            fd::detail::RigidProjector(mesh).motions(model.solve(mesh).velocity)[0].spin;
        CHECK((spin - fd::Vec3(exact.spin.data())).norm() < 2e-3 * spin.norm());
    }
}

TEST_CASE_TEMPLATE("a buoyant drop rises at the Hadamard-Rybczynski speed", Scheme, fd::PaperScheme,
                   fd::AccurateScheme) {
    const fd::TriangleMesh sphere = fd::normalized(Scheme{}.prepare(fd::icosphere(3)));
    for (const double lambda : {0.0, 0.01, 1.0, 100.0}) {
        const auto model =
            Scheme{}.model({.lambda = lambda}, fd::ConstantField{}).with(UserBuoyancy{0.1});
        const fd::Scalars flux =
            fd::dots(model.solve(sphere).velocity, sphere.normals()).cwiseProduct(sphere.weights());
        CHECK(flux.dot(sphere.positions().col(2)) / fd::volume(sphere) ==
              near(0.2 / 3 * (1 + lambda) / (2 + 3 * lambda), 0.02));
    }
}

TEST_CASE("the rigid projector is idempotent and keeps all six modes of each drop") {
    const fd::TriangleMesh pair = support::two_spheres(1, 3);
    const fd::detail::RigidProjector rigid(pair);
    const fd::Vectors once = rigid.project(support::random_table(pair.size(), 3, 1));
    CHECK(support::largest(rigid.project(once) - once) < 1e-14);
    fd::Vectors motion(pair.size(), 3);
    for (fd::Index i = 0; i < pair.size(); ++i) {
        const fd::Table modes = support::random_table(3, 2, pair.drops().of_node[i]);
        motion.row(i) =
            fd::Vec3(modes.col(0)) + fd::Vec3(modes.col(1)).cross(fd::at(pair.positions(), i));
    }
    CHECK(support::largest(rigid.project(motion) - motion) < 1e-13);
}

TEST_CASE("every solver, summation and deflation gives the same velocity") {
    const fd::TriangleMesh mesh = fd::ellipsoid({1.3, 1, 0.8}, 2);
    const auto velocity = [&](const auto& flow) {
        return fd::Model{flow, fd::SurfaceTension{}, UserBuoyancy{0.3}}.solve(mesh).velocity;
    };
    const fd::Vectors tuned = velocity(fd::StokesFlow{10});
    const fd::WielandtDeflation wielandt;
    CHECK(support::largest(velocity(fd::StokesFlow{10, wielandt, fd::DenseLu{}, fd::ScalarSum{}}) -
                           tuned) < 1e-8);
    CHECK(support::largest(velocity(fd::StokesFlow{10, wielandt, fd::Gmres{}, fd::MixedSum{}}) -
                           tuned) < 1e-8);
    // Deflation also removes the flux that the quadrature's error leaves.
    CHECK(support::largest(velocity(fd::StokesFlow{10, fd::NoDeflation{}}) - tuned) < 1e-4);
}

template <fd::Scheme<fd::TriangleMesh> S>
void check_invariance(const S& scheme, double rounding) {
    for (unsigned seed = 1; seed <= 3; ++seed) {
        const fd::TriangleMesh mesh =
            scheme.prepare(fd::roughened(support::jittered_sphere(2, 0.15, seed), 0.03, seed));
        const fd::Mat3 turn = support::random_rotation(seed);
        std::vector<int> order;
        const fd::TriangleMesh other = support::renumbered(
            mesh.moved((mesh.positions() * turn.transpose()).array() + 30.0 * seed), order, seed);
        const fd::Fluid fluid{5.0 * seed, 8, std::pow(10.0, seed) / 50};
        const fd::Vectors here = scheme.model(fluid, fd::ConstantField{}).solve(mesh).velocity;
        const fd::Vectors there =
            scheme.model(fluid, fd::ConstantField{turn.col(2)}).solve(other).velocity;
        double difference = 0;
        for (fd::Index i = 0; i < mesh.size(); ++i) {
            difference =
                std::max(difference, (turn * fd::at(here, i) - fd::at(there, order[i])).norm());
        }
        CHECK(difference < rounding);
    }
}

TEST_CASE("the velocity does not depend on rotation, translation or node order") {
    check_invariance(fd::PaperScheme{}, 1e-8);
    check_invariance(fd::AccurateScheme{.tolerance = 1e-4}, 1e-8);
    // The default tolerance sums in single precision.
    check_invariance(fd::AccurateScheme{}, 1e-6);
}

TEST_CASE("bad parameters and loads are refused") {
    CHECK_REFUSED(fd::StokesFlow{-1}, "lambda", fd::InputError);
    CHECK_REFUSED((fd::MagneticLoad{0, 1, fd::ConstantField{}}), "mu", fd::InputError);
    CHECK_REFUSED((fd::MagneticLoad{2, std::nan(""), fd::ConstantField{}}), "Bond", fd::InputError);
    const fd::Model model{fd::StokesFlow{10}, fd::SurfaceTension{}, UserBuoyancy{std::nan("")}};
    CHECK_REFUSED(model.solve(fd::icosphere(1)), "NaN", fd::ConvergenceError);
}
