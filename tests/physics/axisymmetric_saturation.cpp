// The field inside saturating drops of revolution, and magnetic images, against independent
// solvers.
#include "ferrodrop/field/field_sums.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_conversion.hpp"
#include "ferrodrop/simulation/one_drop/steady_solver.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "support/saturation_cases.hpp"

namespace ring_saturation {

const fd::AxisymmetricScheme scheme;

fd::Fluid saturating(double mu, double saturation_bond, double bond) {
    return {.mu = mu,
            .bond = bond,
            .magnetisation = fd::Magnetisation::langevin(std::sqrt(saturation_bond / bond))};
}

template <fd::Mesh M>
double aspect(const M& mesh) {
    const fd::Mat3 second = fd::moments(mesh).covariance;
    return std::sqrt(2 * second(2, 2) / (second(0, 0) + second(1, 1)));
}

struct AtRest {
    double mu, limit, bond, aspect, moment;
};
constexpr std::array<AtRest, 8> at_rest{{{3, 300, 30, 1.56445916, 5.35717478},
                                         {3, 300, 30000, 4.07721663, 0.411847157},
                                         {10, 3000, 10, 3.74481344, 21.1132705},
                                         {30, 3000, 4, 6.50223869, 54.851172},
                                         {10, 3000, 100, 11.6925354, 17.9640379},
                                         {10, 3000, 30000, 15.0362018, 1.30904756},
                                         {30, 3000, 7, 9.82282145, 58.5110319},
                                         {30, 3000, 30, 13.1095309, 36.4661279}}};

void check_rings(const AtRest& row) {
    const auto rest = fd::SteadySolver<fd::AxisymmetricMesh>(
                          saturating(row.mu, row.limit, row.bond), fd::ConstantField{}, scheme)
                          .near(fd::axisymmetric_spheroid(row.aspect), row.bond);
    CHECK(aspect(rest.mesh) == near(row.aspect, 2e-5));
    CHECK(rest.solution.moment.z() == near(row.moment, 2e-5));
}

TEST_CASE("rings give the force and the loads over a dipole") {
    const fd::AxisymmetricMesh ball = fd::axisymmetric_spheroid(1);
    for (const support::OverDipole& sphere : support::over_dipole) {
        const fd::Solution solution = scheme.model(sphere.fluid(), sphere.field()).solve(ball);
        CHECK(support::magnetic_force(ball, solution) == near(sphere.force, 1e-6));
        CHECK(solution.moment.z() == near(sphere.moment, 1e-5));
        const fd::Scalars nodes = support::magnetic_pressure(ball, solution);
        const fd::detail::Mirrored load(
            fd::detail::RingValues(nodes.data(), nodes.size(), false).values, false);
        CHECK(load(ball.rings() - 0.5) == near(sphere.top, 2e-3));
        CHECK(load(-0.5) == near(sphere.bottom, 2e-3));
    }
}

TEST_CASE("saturating drops rest as the full nonlinear reference does") {
    std::for_each(at_rest.begin(), at_rest.begin() + 4, check_rings);
}

TEST_CASE("so do the longest and most pointed" * doctest::test_suite("long")) {
    std::for_each(at_rest.begin() + 4, at_rest.end(), check_rings);
}

TEST_CASE("rings and triangles agree on a flat drop over a magnet, in an averaged field") {
    const fd::AnyField field = fd::AveragedField{} + support::over_dipole[0].field();
    const fd::Fluid fluid{.mu = 6, .bond = 5, .magnetisation = fd::Magnetisation::langevin(2)};
    const auto solved = [&](const fd::Mesh auto& mesh, const auto& its_scheme) {
        const fd::Solution solution = its_scheme.model(fluid, field).solve(mesh);
        // It throws unless the velocity has the symmetry of the rings.
        const auto later = mesh.moved(mesh.positions() + 0.05 * solution.velocity);
        return std::pair{support::magnetic_force(mesh, solution),
                         std::log(aspect(later) / aspect(mesh))};
    };
    const auto [force, flattening] = solved(fd::axisymmetric_spheroid(0.6), scheme);
    const auto triangles =
        solved(fd::normalized(fd::ellipsoid({1, 1, 0.6}, 3)), fd::AccurateScheme{});
    CHECK(force == near(triangles.first, 5e-3));
    CHECK(flattening == near(triangles.second, 5e-3));
}

TEST_CASE("a bubble between two walls feels the whole row of its images") {
    // Far from them, it is a point dipole m = alpha H with the images (-b)^k m at the distances k
    // w.
    constexpr double outer = 3;
    constexpr double width = 12;
    const fd::AxisymmetricMesh ball = fd::axisymmetric_spheroid(1);
    const auto model = scheme.model({1 / outer, 1}, fd::ConstantField{});
    const double alpha = model.solve(ball).moment.z();
    double answer = 0;
    for (int k = 1; k < 40; ++k) {
        answer += std::pow((1 - outer) / (1 + outer), k) / (fd::pi * std::pow(k * width, 3));
    }
    const double moment =
        model.in(fd::PlaneWalls{-width / 2, width / 2, outer}).solve(ball).moment.z();
    CHECK(1 - alpha / moment == near(alpha * answer, 1e-4));
}

}  // namespace ring_saturation
