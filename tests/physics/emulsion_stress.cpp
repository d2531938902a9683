// The stress on the plates against the balance of energy.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

#include "support/checks.hpp"

namespace emulsion_stress {

// At lambda = 1 the drops add the power of their loads on their own flow to the dissipation.
template <fd::ModelFor<fd::TriangleMesh> Model>
double dissipation_and_storage(const Model& model, const fd::TriangleMesh& mesh) {
    const fd::Solution now = model.solve(mesh);
    const fd::Vectors own = now.velocity - now.flow;
    const fd::Scalars load = now.load - fd::drop_means(mesh, now.load);
    const double dissipation = mesh.weights().dot(load.cwiseProduct(fd::dots(own, mesh.normals())));
    const auto energy_after = [&](double time) {
        return model.solve(mesh.moved(mesh.positions() + time * now.velocity)).energy;
    };
    return dissipation + (energy_after(0.01) - energy_after(-0.01)) / 0.02;
}

TEST_CASE("the work of the plates is the dissipation plus the rise of the energy") {
    constexpr double rate = 1;
    const fd::TriangleMesh egg = fd::normalized(fd::ellipsoid({1.4, 1, 0.9}, 3));
    const fd::TriangleMesh turned = egg.moved(egg.positions() * support::random_rotation(3));
    const fd::TriangleMesh pair =
        fd::place_drops({{turned, {0, 0, 0}}, {egg, {1.6, 1.9, 0.8}, 0.7}});
    const auto still = fd::AccurateScheme{}.model({5, 8, 1}, fd::ConstantField{{0.3, 1, 0.6}});

    const auto sheared = still.with(fd::AmbientFlow{fd::ShearFlow{rate}});
    CHECK(rate * fd::shear_stress(pair, sheared.solve(pair), 1) ==
          near(dissipation_and_storage(sheared, pair), 5e-3));

    // The weight has a part along the floor, whose moment counts from the floor.
    const auto on_floor =
        still.in(fd::PlaneWalls{.floor = -2})
            .with(fd::AmbientFlow{fd::CouetteFlow{rate, -2}}, fd::Buoyancy{0.3, {-1, 0, -1}});
    CHECK(rate * fd::shear_stress(pair, on_floor.solve(pair), 1, {1, 0, 0}, {0, 0, 1}, -2) ==
          near(dissipation_and_storage(on_floor, pair), 5e-3));
}

TEST_CASE("the tilt is the angle from the flow to the long axis") {
    const fd::TriangleMesh egg = fd::ellipsoid({2, 1, 3}, 2);
    for (const double angle : {-1.2, 0.0, 0.4, fd::pi / 2}) {
        const fd::Mat3 turn = Eigen::AngleAxisd(-angle, fd::Vec3::UnitZ()).toRotationMatrix();
        CHECK(std::abs(fd::tilt(fd::moments(egg.moved(egg.positions() * turn))) - angle) < 1e-9);
    }
    CHECK(fd::tilt(fd::moments(fd::icosphere(2))) == 0);
}

}  // namespace emulsion_stress
