// The velocity and the field around a sphere, against the exact solutions.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/physics/probe.hpp"

#include "support/meshes.hpp"

namespace probes {

// Random directions and those of some nodes, from the centre to far away.
fd::Vectors points() {
    const std::vector<double> radii{0,      0.5,   0.8,  0.95, 0.99, 0.999, 0.9999,
                                    1.0001, 1.001, 1.01, 1.05, 1.2,  1.35,  3};
    fd::Vectors directions = fd::Vectors(support::random_table(40, 3, 1)).rowwise().normalized();
    directions.topRows(15) = fd::icosphere(1).positions().topRows(15);
    fd::Vectors all(40 * radii.size(), 3);
    for (std::size_t k = 0; k < radii.size(); ++k) {
        all.middleRows(40 * k, 40) = radii[k] * directions;
    }
    return all;
}

template <std::invocable<fd::Vec3> Exact>
double largest_error(const fd::Vectors& values, const fd::Vectors& where, const Exact& exact) {
    REQUIRE(values.allFinite());
    double worst = 0;
    for (fd::Index i = 0; i < where.rows(); ++i) {
        const fd::Vec3 wanted = exact(fd::at(where, i));
        worst = std::max(worst, (fd::at(values, i) - wanted).norm() / std::max(1.0, wanted.norm()));
    }
    return worst;
}

// In units of the field inside.
fd::Vec3 sphere_field(const fd::Vec3& x, double mu, const fd::Vec3& applied) {
    return x.norm() < 1 + 1e-9 ? applied
                               : fd::Vec3((mu + 2) / 3 * applied +
                                          (mu - 1) / 3 * fd::DipoleField{.moment = applied}(x, 0));
}

// Hadamard and Rybczynski's flow of a sphere that moves along z with unit speed.
fd::Vec3 settling_flow(const fd::Vec3& x, double lambda) {
    const fd::Vec3 z = fd::Vec3::UnitZ();
    const double r = x.norm();
    if (r < 1) {
        return z + ((1 - 2 * r * r) * z + x.z() * x) / (2 * (1 + lambda));
    }
    return ((2 + 3 * lambda) * (z / r + x.z() * x / (r * r * r)) -
            lambda * fd::DipoleField{}(x, 0)) /
           (4 * (1 + lambda));
}

TEST_CASE("the field is that of a magnetised sphere, up to and on its surface") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const fd::Probe probe(sphere, points());
    CHECK(std::ranges::count(probe.inside(), true) == 7 * 40);
    for (const double mu : {3.0, 100.0}) {
        const fd::Table both = (mu + 2) / 3 * probe.field(mu, fd::AveragedField{});
        for (int phase = 0; phase < 2; ++phase) {
            const auto exact = [&](const fd::Vec3& x) {
                return sphere_field(x, mu, fd::Vec3::Unit(phase));
            };
            // Outside, where H0 and the drop's field nearly cancel, errors scale with H0.
            const fd::Vectors values = both.middleCols(3 * phase, 3);
            CHECK(largest_error(values.topRows(280), points().topRows(280), exact) < 1e-3);
            CHECK(largest_error(values, points(), exact) < 1e-3 * (mu + 2) / 3);
        }
    }
    const fd::Probe on_nodes(sphere, sphere.positions().topRows(60));
    CHECK((4 * on_nodes.field(10, fd::ConstantField{})).col(2).isOnes(1e-3));
}

TEST_CASE("the velocity is that of a settling sphere, at any viscosity") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    fd::Vectors where = points();
    where.topRows(30) = sphere.positions().middleRows(100, 30);
    const fd::Probe probe(sphere, where);
    for (const double lambda : {0.0, 1.0, 1000.0}) {
        CAPTURE(lambda);
        const double bond = 1.5 * (2 + 3 * lambda) / (1 + lambda);
        const fd::Model model{fd::StokesFlow{lambda}, fd::SurfaceTension{}, fd::Buoyancy{-bond}};
        const auto exact = [&](const fd::Vec3& x) { return settling_flow(x, lambda); };
        CHECK(largest_error(probe.velocity(model.solve(sphere), lambda), where, exact) < 1e-3);
    }
}

TEST_CASE("between sheared drops the velocity meets that of their surfaces from both sides") {
    const fd::TriangleMesh mesh =
        fd::place_drops({{fd::ellipsoid({1, 1.2, 1.4}, 3)}, {fd::icosphere(3), {1.7, 0, 0}, 0.7}});
    const fd::ShearFlow shear{0.3};
    const fd::PerDrop lambda{5, 0.1};
    const fd::Solution solution =
        fd::Model{fd::StokesFlow{lambda}, fd::SurfaceTension{}, fd::AmbientFlow{shear}}.solve(mesh);
    for (const double side : {-1e-4, 1e-4}) {
        const fd::Probe probe(mesh, mesh.positions() + side * mesh.normals());
        CHECK((probe.velocity(solution, lambda, shear) - solution.velocity).cwiseAbs().maxCoeff() <
              1e-3);
    }
    const fd::Probe far(mesh, fd::Vectors{{0, 500, 0}});
    CHECK(far.velocity(solution, lambda, shear)(0, 0) == near(150, 1e-6));
    CHECK_REFUSED(far.velocity(solution, lambda), "ambient flow", fd::InputError);
    CHECK_REFUSED(fd::Probe(fd::icosphere(1), fd::Vectors(0, 3)).velocity(solution, 1), "nodes",
                  fd::InputError);
    CHECK_REFUSED(fd::Probe(mesh, fd::Vectors{{0, NAN, 0}}), "finite", fd::InputError);
}

}  // namespace probes
