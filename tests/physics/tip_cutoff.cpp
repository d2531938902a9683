#include "ferrodrop/ferrodrop.hpp"

#include "support/checks.hpp"

namespace {

// The load of the cut-off alone on a sharp spheroid, scaled as a whole.
fd::Scalars cutoff_load(const fd::TriangleMesh& mesh, double gamma, double bond) {
    const fd::Model bare{fd::StokesFlow{1}, fd::SurfaceTension{gamma},
                         fd::MagneticLoad{30, bond, fd::ConstantField{}}};
    return bare.with(fd::TipCutoff{}).solve(mesh).load - bare.solve(mesh).load;
}

}  // namespace

TEST_CASE("the cut-off lowers the pull on a tip, and keeps the force on each end") {
    const fd::TriangleMesh mesh = fd::normalized(fd::ellipsoid({1, 1, 8}, 4));
    const fd::Scalars load = cutoff_load(mesh, 1, 15);
    fd::Vec3 kept = fd::Vec3::Zero();
    double taken = 0;
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        if (mesh.positions()(i, 2) > 0) {
            kept += mesh.weights()[i] * load[i] * fd::at(mesh.normals(), i);
            taken += mesh.weights()[i] * std::max(0.0, -load[i]);
        }
    }
    CHECK(load.minCoeff() < -10);
    CHECK(kept.norm() < 1e-3 * taken);
}

TEST_CASE("the cut-off scales with the drop's own radius and tension") {
    const fd::TriangleMesh mesh = fd::normalized(fd::ellipsoid({1, 1, 8}, 3));
    const fd::Scalars unit = cutoff_load(mesh, 1, 15);
    CHECK((4 * cutoff_load(mesh, 0.25, 15.0 / 4) - unit).norm() < 1e-8 * unit.norm());
    for (const double radius : {0.02, 3.0}) {
        CHECK((radius * cutoff_load(mesh.moved(radius * mesh.positions()), 1, 15 / radius) - unit)
                  .norm() < 1e-4 * unit.norm());
    }
    const fd::TriangleMesh speck = fd::ellipsoid({0.02, 0.02, 0.03}, 3);
    CHECK_FALSE(fd::Simulation(speck, fd::Fluid{10, 10, 1}).now().tip_time);
}

TEST_CASE("the cut-off leaves a resolved surface alone, however strong the pull") {
    for (const double length : {1.0, 4.0}) {
        CHECK(cutoff_load(fd::normalized(fd::ellipsoid({1, 1, length}, 3)), 1, 1e4).isZero(0));
    }
}

TEST_CASE("a leak is recorded, although the volume is kept") {
    // A flow with a source, which swells the drop at the rate 0.01.
    const auto model = fd::AccurateScheme{}
                           .model({}, fd::ConstantField{})
                           .with(fd::AmbientFlow{
                               [](const fd::Vec3& x, double) -> fd::Vec3 { return 0.01 / 3 * x; }});
    fd::Simulation drop{fd::normalized(fd::icosphere(2)), model, fd::BogackiShampine{},
                        fd::KeepVolume{}};
    drop.run_until(2);
    CHECK(fd::volume(drop.now().mesh) == near(4 * fd::pi / 3, 1e-12));
    CHECK(drop.now().leak() == near(0.02, 0.02));
}
