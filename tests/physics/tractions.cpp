// Tangential loads and the stresses of drops, against exact solutions for a sphere.
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "support/surface_cases.hpp"

namespace tractions {

const fd::TriangleMesh ball = fd::icosphere(3);
const fd::AccurateScheme scheme;

auto plain(double lambda) {
    return scheme.model({.lambda = lambda}, fd::ConstantField{});
}

TEST_CASE("the divergence and the Laplacian of triangles converge") {
    const double coarse = surface_cases::calculus_error(ball);
    CHECK(coarse < 0.01);
    CHECK(surface_cases::calculus_error(fd::icosphere(4)) < coarse / 6);
}

TEST_CASE("a drop drifts towards a lower tension, and a probe sees its flow") {
    // Young, Goldstein and Block (1959): U = -2 G/(3 (2 + 3 lambda)), with a potential flow
    // outside.
    constexpr double slope = 0.1;
    const fd::Tension warm{
        [](const fd::Place& at) { return at.tension + slope * at.position.z(); }};
    for (const double lambda : {0.1, 1.0, 10.0}) {
        const fd::Solution solution = plain(lambda).with(warm).solve(ball);
        const double speed = -2 * slope / (3 * (2 + 3 * lambda));
        const fd::DropMeasures drop = fd::measure_drops(ball, solution)[0];
        CHECK(drop.velocity.z() == near(speed, 5e-3));
        CHECK(drop.force.norm() < 1e-3 * slope);
        const fd::Vectors ahead =
            fd::Probe(ball, fd::Vectors{{0, 0, 1.5}}).velocity(solution, lambda);
        CHECK(ahead(0, 2) == near(speed / std::pow(1.5, 3), 5e-3));
    }
}

TEST_CASE("a plain load may give vectors, and walls see them") {
    // A uniform force per area on a sphere moves it rigidly, at 2/3 of that force.
    const auto pull = [](const fd::TriangleMesh& mesh, double) -> fd::Vectors {
        return fd::Vec3(0.3, 0, 0).transpose().replicate(mesh.size(), 1);
    };
    const auto speed = [](const fd::Solution& solution) {
        return fd::measure_drops(ball, solution)[0].velocity.x();
    };
    CHECK(speed(plain(1).with(pull).solve(ball)) == near(0.2, 1e-3));
    // Lorentz: a wall at the distance h slows it by 9/(16 h).
    const fd::Solution by_wall = plain(1).with(pull).in(fd::PlaneWalls{.floor = -10}).solve(ball);
    CHECK(1 - speed(by_wall) / 0.2 == near(9.0 / 160, 0.01));
}

TEST_CASE("a weak electric field gives the deformation and the flow of Taylor") {
    constexpr double capillary = 1e-3;
    for (const auto& [s, q, lambda] :
         {std::array{10.0, 2.0, 1.0}, {0.5, 2.0, 2.0}, {0.1, 5.0, 0.3}}) {
        const auto model = plain(lambda).with(fd::LeakyDielectric{q, s, capillary});
        // The motion is linear in the field and in the deformation, so the two rates give D.
        const auto rate = [](const fd::TriangleMesh& mesh, const fd::Solution& solution) {
            const fd::Scalars mode = 3 * mesh.normals().col(2).array().square() - 1;
            return mesh.weights().dot(
                mode.cwiseProduct(fd::dots(solution.velocity, mesh.normals())));
        };
        const fd::TriangleMesh bent = fd::normalized(fd::ellipsoid({1, 1, 1.001 / 0.999}, 3));
        const double found =
            -1e-3 * rate(ball, model.solve(ball)) / rate(bent, plain(lambda).solve(bent));
        CHECK(found ==
              near(9.0 / 16 * capillary *
                       (s * s + 1 - 2 * q + 0.6 * (s - q) * (2 + 3 * lambda) / (1 + lambda)) /
                       std::pow(2 + s, 2),
                   5e-3));

        const fd::TriangleMesh steady =
            fd::normalized(fd::ellipsoid({1, 1, (1 + found) / (1 - found)}, 3));
        const fd::Vectors flow = model.solve(steady).velocity;
        // The flow towards the equator is -9/10 Ca (S - Q)/((2 + S)^2 (1 + lambda)) sin 2 theta.
        const fd::Vectors pattern = steady.gradient(-steady.normals().col(2).array().square());
        CHECK(steady.weights().dot(fd::dots(flow, pattern)) /
                  steady.weights().dot(fd::dots(pattern, pattern)) ==
              near(-0.9 * capillary * (s - q) / (std::pow(2 + s, 2) * (1 + lambda)), 5e-3));
    }
}

TEST_CASE("an electric and a magnetic load are refused together, in either order") {
    const fd::TriangleMesh coarse = fd::icosphere(1);
    const fd::MagneticLoad magnetic{2, 1, fd::ConstantField{}};
    const fd::LeakyDielectric electric{2, 10, 0.1};
    const auto apply = [&](const auto&... loads) {
        fd::Forcing forcing(coarse.size());
        fd::WarmStarts none;
        (loads.add_to(forcing, coarse, 0, none), ...);
        return forcing;
    };
    CHECK_REFUSED(apply(magnetic, electric), "electric load", fd::InputError);
    CHECK_REFUSED(apply(electric, magnetic), "electric load", fd::InputError);
    CHECK(apply(magnetic, magnetic).load.isApprox(2 * apply(magnetic).load));
}

TEST_CASE("a probe sees the field of a free charge") {
    // On a sphere the charge cos(theta) makes the uniform field -1/(Q + 2) inside, and a dipole.
    const fd::Table field =
        fd::Probe(ball, fd::Vectors{{0, 0, 0.3}, {0, 0, 2}})
            .field(3, fd::ConstantField{{0, 0, 0}}, 0, {}, ball.normals().col(2));
    CHECK(field(0, 2) == near(-0.2, 1e-3));
    CHECK(field(1, 2) == near(0.2 * 2 / 8, 1e-3));
}

TEST_CASE("the stresslet of a drop in weak shear gives the viscosity of Taylor") {
    constexpr double shear = 2e-3;
    for (const double lambda : {0.1, 5.0}) {
        const double d = shear * (19 * lambda + 16) / (16 * lambda + 16);
        const fd::TriangleMesh along_x = fd::normalized(fd::ellipsoid({1 + d, 1 - d, 1}, 3));
        const fd::TriangleMesh steady =
            along_x.moved(along_x.positions() *
                          Eigen::AngleAxisd(-fd::pi / 4, fd::Vec3::UnitZ()).toRotationMatrix());
        const fd::Solution solution =
            plain(lambda).with(fd::AmbientFlow{fd::ShearFlow{shear}}).solve(steady);
        const fd::DropStress stress = fd::drop_stresses(steady, solution, lambda)[0];
        CHECK(stress.stresslet(0, 1) / (shear * 4 * fd::pi / 3) ==
              near(2.5 * (lambda + 0.4) / (lambda + 1), 5e-3));
        CHECK(stress.magnetic.isZero(0));
    }
}

TEST_CASE("the magnetic stresslet and torque are those of the field") {
    constexpr double mu = 4;
    constexpr double bond = 3;
    const auto model = scheme.model({mu, bond}, fd::ConstantField{});
    // The load on a sphere is a constant plus Bm/(8 pi) (mu - 1)^2 H^2 nz^2, with H = 3/(mu + 2).
    const double pull = bond / (8 * fd::pi) * std::pow(3 * (mu - 1) / (mu + 2), 2);
    CHECK(fd::drop_stresses(ball, model.solve(ball), 1)[0].magnetic(2, 2) ==
          near(-pull * 16 * fd::pi / 45, 2e-3));

    // A spheroid of length 2 along x has the demagnetising factor 0.173564 there.
    const fd::TriangleMesh rod = fd::normalized(fd::ellipsoid({2, 1, 1}, 3));
    const auto tilted = scheme.model({mu, bond}, fd::ConstantField{fd::Vec3(1, 1, 0).normalized()});
    const auto moment = [](double factor) { return (mu - 1) / (1 + (mu - 1) * factor); };
    CHECK(fd::drop_stresses(rod, tilted.solve(rod), 1)[0].torque.z() ==
          near(bond / 6 * (moment(0.173564) - moment(0.413218)), 5e-3));
}

}  // namespace tractions
