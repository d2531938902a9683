// Fields that vary in space, their sums, and what they and gravity do to a drop.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/field/coil_field.hpp"

#include "support/meshes.hpp"

namespace real_fields {

fd::Vec3 value(const fd::AnyField& field, const fd::Vec3& x, double time = 0) {
    return field.phases().front()(x, time);
}

fd::Solution on_sphere(const fd::AnyField& field, int level = 2) {
    return fd::Model{fd::StokesFlow{1}, fd::MagneticLoad{10, 1, field}}.solve(fd::icosphere(level));
}

TEST_CASE("a coil has Biot and Savart's field, and looks like a dipole from afar") {
    const fd::Mat3 turn = support::random_rotation(1);
    const fd::Vec3 centre{1, -2, 0.5};
    const fd::CoilField coil(2, centre, 3, 5 * turn.col(2));
    const fd::Vectors offsets = support::random_table(20, 3, 2);
    for (fd::Index i = 0; i < offsets.rows(); ++i) {
        const fd::Vec3 x = centre + 3 * fd::at(offsets, i);
        fd::Vec3 sum = fd::Vec3::Zero();
        for (int k = 0; k < 2000; ++k) {
            const double angle = 2 * fd::pi * k / 2000;
            const fd::Vec3 arm = 2 * turn * fd::Vec3{std::cos(angle), std::sin(angle), 0};
            const fd::Vec3 r = x - centre - arm;
            sum += 6.0 / 2000 * turn.col(2).cross(arm).cross(r) / std::pow(r.norm(), 3);
        }
        CHECK(coil(x, 0).isApprox(sum, 1e-10));
    }
    CHECK(coil(centre, 0).isApprox(3 * turn.col(2), 1e-13));
    const fd::Vec3 far{300, 400, -500};
    CHECK(coil(far, 0).isApprox(fd::DipoleField{centre, 12 * turn.col(2)}(far, 0), 1e-4));
    CHECK(fd::CoilField(1)({1, 0, 0}, 0).allFinite());
    CHECK_REFUSED(fd::CoilField(0), "radius", fd::InputError);
}

TEST_CASE("a gradient with a divergence or a curl is refused") {
    CHECK_REFUSED(fd::GradientField({0, 0, 1}, fd::Mat3::Identity()), "trace", fd::InputError);
    const fd::Mat3 shear = fd::Vec3::UnitX() * fd::Vec3::UnitY().transpose();
    CHECK_REFUSED(fd::GradientField({0, 0, 1}, shear), "symmetric", fd::InputError);
}

TEST_CASE("sums, multiples and schedules keep values and timing") {
    const fd::AnyField field = 2 * fd::OscillatingField{3} + fd::StepField({{1, 4}}) -
                               fd::stepped(fd::PrecessingField{-5, fd::pi / 6}, {{0, 1}, {2, 6}});
    const fd::Vec3 cone{std::cos(15.0) / 2, -std::sin(15.0) / 2, std::sqrt(0.75)};
    CHECK(value(field, {1, 2, 3}, 3).isApprox(fd::Vec3{0, 0, 2 * std::cos(9.0) + 4} - 6 * cone));
    CHECK(field.timing(0).frequency == 5);
    CHECK(field.timing(0).next_switch == 1);
    CHECK(field.timing(1).next_switch == 2);
}

TEST_CASE("the load of a sum with an averaged field is the mean over a period") {
    const fd::AnyField steady = fd::ConstantField{{0.4, -0.2, 0.7}} + fd::GradientField(0, 0.1);
    fd::Scalars mean = fd::Scalars::Zero(162);
    for (int k = 0; k < 5; ++k) {
        const fd::Vec3 turned = fd::RotatingField{1}(0.3 + 2 * fd::pi * k / 5);
        mean += on_sphere(steady + fd::ConstantField{2 * turned}).load / 5;
    }
    CHECK(on_sphere(2 * fd::AveragedField{} + steady).load.isApprox(mean, 1e-6));
    CHECK_REFUSED(fd::AveragedField{} + fd::AveragedField{}, "two averaged", fd::InputError);
}

TEST_CASE("a drop that holds a source of the field is refused") {
    for (const fd::AnyField& field : std::vector<fd::AnyField>{
             fd::DipoleField{}, fd::DipoleField{{0.3, 0.2, -0.4}}, fd::DipoleField{{0, 0, 1.05}},
             fd::CoilField(0.5), fd::CoilField(5, {5.2, 0, 0.1}),
             fd::stepped(fd::AveragedField{} + 2 * fd::DipoleField{}, {{0, 1}})}) {
        CHECK_REFUSED(on_sphere(field, 3), "source of the field", fd::ContactError);
    }
    CHECK(on_sphere(fd::CoilField(1.5), 3).load.allFinite());
}

TEST_CASE("a near dipole pulls a sphere as the series says, until they are about to meet") {
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const double d = 1.8;
    // The energy is minus half the sum of (mu - 1) n (n + 1)^2/(n (mu + 1) + 1)/d^(2 n + 4).
    double force = 0;
    for (int n = 1; n < 60; ++n) {
        force += 9.0 * n * (n + 1) * (n + 1) * (n + 2) / (11 * n + 1) / std::pow(d, 2 * n + 5);
    }
    const fd::DipoleField dipole{{0, 0, d}};
    CHECK(fd::measure_drops(sphere, on_sphere(dipole, 3))[0].force.z() == near(force, 5e-3));

    fd::Simulation drop{sphere, fd::Fluid{10, 3, 1}, dipole, fd::AccurateScheme{.split = 0}};
    CHECK_REFUSED(drop.run_until(100), "source of the field", fd::ContactError);
    CHECK(drop.now().time > 0);
    CHECK(drop.now().evaluations < 300);
}

TEST_CASE("a drop in a gradient drifts at the speed of Hadamard and Rybczynski") {
    const double bond = 0.05;
    const double slope = 0.02;
    for (const double lambda : {0.1, 5.0}) {
        fd::Simulation drop{fd::icosphere(3), fd::Fluid{10, bond, lambda},
                            fd::GradientField(1, slope)};
        const double force = bond * 0.75 * slope;
        const double speed = force * (1 + lambda) / (2 * fd::pi * (2 + 3 * lambda));
        const fd::DropMeasures start = fd::measure_drops(drop.now().mesh, drop.now().solution)[0];
        CHECK(start.force.z() == near(force, 2e-3));
        CHECK(start.velocity.z() == near(speed, 2e-3));
        drop.run_until(20);
        CHECK(fd::moments(drop.now().mesh).centroid.z() / 20 == near(speed, 0.02));
    }
}

TEST_CASE("gravity pulls each drop by its own weight, and its energy pays for the flow") {
    const fd::TriangleMesh ball = fd::icosphere(3);
    const fd::TriangleMesh mesh = fd::place_drops({{ball, {2, 0, 0}}, {ball, {-1, 900, 0}, 0.5}});
    const fd::Model model{fd::StokesFlow{3}, fd::Buoyancy{{0.3, -2}, {4, 0, 0}}};
    const fd::Solution solution = model.solve(mesh);
    const auto drops = fd::measure_drops(mesh, solution);
    CHECK(drops[0].force.x() == near(0.3 * 4 * fd::pi / 3, 1e-4));
    CHECK(drops[0].velocity.x() == near(2.0 / 3 * 0.3 * 4 / 11, 2e-3));
    CHECK(drops[1].velocity.x() == near(2.0 / 3 * -2 * 0.25 * 4 / 11, 2e-3));
    const double later =
        model.solve(mesh.moved(mesh.positions() + 1e-4 * solution.velocity)).energy;
    const double power =
        mesh.weights().dot(solution.load.cwiseProduct(fd::dots(solution.velocity, mesh.normals())));
    CHECK((solution.energy - later) / 1e-4 == near(power, 2e-3));
    const fd::Model nowhere{fd::StokesFlow{1}, fd::Buoyancy{1, {0, 0, 0}}};
    CHECK_REFUSED(nowhere.solve(ball), "downward", fd::InputError);
}

}  // namespace real_fields

TEST_CASE("a field with curl or divergence is refused, and one with small flaws is not") {
    const auto apply = [](const fd::AnyField& field) {
        return fd::applied_field(fd::icosphere(1), field, 0);
    };
    CHECK_REFUSED(apply([](const fd::Vec3& x, double) { return fd::Vec3{0, 0, 1 + 0.01 * x.z()}; }),
                  "divergence of 0.01 ", fd::InputError);
    CHECK_REFUSED(apply([](const fd::Vec3& x, double) { return fd::Vec3{0, 0, 1 + 0.01 * x.x()}; }),
                  "curl of 0.01 ", fd::InputError);
    CHECK_NOTHROW(apply(
        [](const fd::Vec3& x, double) { return fd::Vec3{-0.48 * x.x(), -0.5 * x.y(), x.z()}; }));
}
