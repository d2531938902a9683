// The library heeds all that a user's domain, field and load do.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/operators/layer_to.hpp"
#include "ferrodrop/physics/probe.hpp"

#include "support/checks.hpp"

namespace own_physics {

// Each drop has a mirror image in the plane z = 0, but nothing guards that plane.
struct Mirrored {
    std::vector<fd::Wall> walls() const { return {}; }

    template <fd::Kernel K, fd::Summation S>
    fd::PairSum echo(const fd::Vectors& points, const fd::TriangleMesh& mesh, const K& kernel,
                     const S& /*summation*/) const {
        fd::Vectors images = points;
        images.col(2) *= -1;
        return [=](const fd::Table& density) {
            fd::Table flow = fd::layer_at(images, mesh, kernel, density);
            flow.col(2) *= -1;
            return flow;
        };
    }
};

TEST_CASE("a drop in a domain without walls moves as it does beside its image") {
    const fd::AccurateScheme scheme{.split = 0};
    const auto model =
        scheme.model({.lambda = 3}, fd::ConstantField{}).with(fd::Buoyancy{1, {1, 0, 0}});
    const fd::TriangleMesh ball = fd::icosphere(2);
    fd::Simulation both{fd::place_drops({{ball, {0, 0, 1.6}}, {ball, {0, 0, -1.6}}}), model,
                        scheme.integrator(), scheme.maintenance()};
    fd::Simulation one{fd::place_drops({{ball, {0, 0, 1.6}}}), model.in(Mirrored{}),
                       scheme.integrator(), scheme.maintenance()};
    both.run_until(1);
    one.run_until(1);
    // Alone, it would sink a fifth less.
    CHECK(fd::moments(one.now().mesh).centroid.x() ==
          near(fd::moments(both.now().mesh).centroid.x(), 1e-3));
    const fd::Vectors point{{0.5, 2, 1}};
    CHECK(fd::Probe(one.now().mesh, point, Mirrored{}).velocity(one.now().solution, 3)(0, 0) ==
          near(fd::Probe(both.now().mesh, point).velocity(both.now().solution, 3)(0, 0), 2e-3));
}

TEST_CASE("no step spans periods past a part that does not say how it changes") {
    const auto model = fd::AccurateScheme{}.model({10, 5}, fd::RotatingField{10});
    CHECK(model.with(fd::Buoyancy{1}, fd::AmbientFlow{fd::ShearFlow{1}}).timing(0).harmonics == 1);
    const auto pulse = [](const fd::TriangleMesh& mesh, double time) -> fd::Scalars {
        return std::cos(20 * time) * mesh.positions().col(2);
    };
    CHECK(model.with(pulse).timing(0).harmonics == 0);
    const auto stir = [](const fd::Vec3& x, double time) -> fd::Vec3 {
        return {time * x.y(), 0, 0};
    };
    CHECK(model.with(fd::AmbientFlow{stir}).timing(0).harmonics == 0);
    const auto flicker = [](double time) -> fd::Vec3 { return {0, 0, std::sin(7 * time)}; };
    CHECK((fd::RotatingField{10} + flicker).timing(0).squared().harmonics == 0);
}

TEST_CASE("the solution refines a mesh for a magnet that its field does not declare") {
    constexpr double mu = 5, depth = 1.3;
    const auto hidden = [](const fd::Vec3& x, double time) -> fd::Vec3 {
        return fd::DipoleField{{0, 0, -depth}, {0, 0, 0.01}}(x, time);
    };
    // The multipole series of a sphere.
    double force = 0;
    for (int n = 1; n < 200; ++n) {
        force -= 1e-4 * n * (n + 1) * (n + 1) * (n + 2) * (mu - 1) / (n * (mu + 1) + 1) /
                 std::pow(depth, 2 * n + 5);
    }
    const fd::Simulation drop{fd::normalized(fd::icosphere(3)), fd::Fluid{mu, 1}, hidden};
    CHECK(drop.now().mesh.size() > 642);
    CHECK(fd::measure_drops(drop.now().mesh, drop.now().solution)[0].force.z() ==
          near(force, 5e-3));
}

}  // namespace own_physics
