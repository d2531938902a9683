#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"

#include "support/checks.hpp"
#include "support/layer_checks.hpp"

namespace {

// A user's kernel, with a direction of its own: (r.x)^2/r^3.
struct AlongX {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& charge) const {
        return pair.r[0] * pair.r[0] * pair.template inverse_power<3>() * charge;
    }
};

double worst_of(const fd::Table& values) {
    return values.cwiseAbs().maxCoeff();
}

}  // namespace

TEST_CASE(
    "on rings, harmonics of every azimuthal number are eigenfunctions of the Laplace layers") {
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid(1, 32);
    const fd::Vectors& x = sphere.positions();
    for (const fd::Scalars& y2 : {fd::Scalars(3 * x.col(2).array().square() - 1),
                                  fd::Scalars(x.col(0).cwiseProduct(x.col(2))),
                                  fd::Scalars(x.col(0).cwiseProduct(x.col(1)))}) {
        CHECK(worst_of(fd::single_layer(sphere, fd::Monopole{}) * y2 - 4 * fd::pi / 5 * y2) < 1e-8);
        CHECK(worst_of(fd::double_layer(sphere, fd::Dipole{}) * y2 + 2 * fd::pi / 5 * y2) < 1e-8);
        CHECK(worst_of(fd::adjoint_double_layer(sphere, fd::Dipole{}) * y2 + 2 * fd::pi / 5 * y2) <
              1e-8);
    }
}

TEST_CASE("on rings, a kernel without the symmetry and one that grows as 1/r^2 are right") {
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid(1, 32);
    // A uniform force moves a sphere rigidly: the integral of 1/r + r r/r^3 is 16 pi/3.
    CHECK(worst_of((fd::single_layer(sphere, AlongX{}) * fd::Scalars::Ones(sphere.size())).array() -
                   4 * fd::pi / 3) < 1e-8);
    const fd::AxisymmetricMesh spheroid = fd::axisymmetric_spheroid(2);
    const double n = (2 * std::acosh(2.0) / std::sqrt(3.0) - 1) / 3;
    const fd::Scalars exact = spheroid.normals().col(2) / (1 + 9 * n);
    CHECK(worst_of(fd::Magnetostatics{}.solve(spheroid, 10, fd::ConstantField{}).normal - exact) <
          1e-7);
    CHECK(worst_of(fd::Magnetostatics{fd::RegularizedMethod{}}
                       .solve(spheroid, 10, fd::ConstantField{})
                       .normal -
                   exact) < 1e-7);
    const fd::Scalars across = spheroid.normals().col(0) / (1 + 9 * (1 - n) / 2);
    CHECK(worst_of(fd::Magnetostatics{}.solve(spheroid, 10, fd::AveragedField{}).normal.col(0) -
                   across) < 1e-7);
}

TEST_CASE("on rings, a layer is right across a gap far below the spacing") {
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid(1, 32);
    const fd::AxisymmetricMesh pair = fd::place_on_axis({{sphere, 0}, {sphere, 2.0001}});
    const fd::Table potential =
        fd::single_layer(pair, fd::Monopole{}) * fd::Scalars::Ones(pair.size());
    for (fd::Index i = 0; i < sphere.size(); ++i) {
        CHECK(potential(i) ==
              near(4 * fd::pi *
                       (1 + 1 / (fd::at(pair.positions(), i) - fd::Vec3(0, 0, 2.0001)).norm()),
                   1e-8));
    }
}

TEST_CASE("a probe of an axisymmetric drop gives the field on, near and far from its surface") {
    const fd::Vectors points{
        {0, 0, 0}, {0.6, 0, 0.8}, {0, 0.6006, 0.8008}, {0, 0, 1}, {-1, 2, 0.5}};
    const fd::Probe probe(fd::axisymmetric_spheroid(1, 32), points);
    const fd::Table field = probe.field(4, fd::ConstantField{});
    for (fd::Index i = 0; i < points.rows(); ++i) {
        const fd::Vec3 x = fd::at(points, i);
        const double r = x.norm();
        const fd::Vec3 up = fd::Vec3::UnitZ();
        const fd::Vec3 exact =
            r <= 1 + 1e-12 ? fd::Vec3(up / 2)
                           : fd::Vec3(up + (3 * x.z() * x / (r * r) - up) / (2 * r * r * r));
        CHECK((field.row(i).transpose() - exact).norm() < 1e-6);
    }
}

TEST_CASE(
    "axisymmetric surfaces have the adjoints, the tractions and the constraints of Stokes flow") {
    CHECK(support::adjoint_error(fd::axisymmetric_spheroid(2)) < 1e-7);
    CHECK(support::traction_error(fd::axisymmetric_spheroid()) < 1e-7);
    CHECK(support::mobility_error(fd::axisymmetric_spheroid()) < 1e-7);
    // The other body's normals go around the axis.
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid();
    const fd::TriangleMesh other = fd::place_drops({{fd::icosphere(1), {3, 1, 0}}});
    const fd::Table charge = sphere.normals().col(0);
    CHECK(support::largest(fd::potential(other, sphere, fd::Adjoint{fd::Dipole{}}) * charge -
                           fd::dot_with(other.normals()) *
                               fd::potential(other, sphere, fd::MonopoleGradient{}) * charge) <
          1e-12);
}

TEST_CASE("axisymmetric potentials are right at any distance, on either side") {
    for (const double height : {1.0, 0.1, 1e-2, 1e-5, -1e-3}) {
        const support::PotentialErrors errors =
            support::potential_errors(fd::axisymmetric_spheroid(), height);
        CHECK(std::max(errors.single, errors.twofold) < 1e-8);
        CHECK(std::max({errors.pressure, errors.stress, errors.field}) < 1e-7);
        CHECK(std::max({errors.field_gradient, errors.twofold_stress, errors.dipole_field}) < 2e-5);
    }
}

TEST_CASE("on rings, potentials are right in a narrow gap and on the surface") {
    const fd::AxisymmetricMesh ball = fd::axisymmetric_spheroid();
    CHECK(support::gap_error(fd::place_on_axis({{ball, 0}, {ball, 2.005}}), 0.005) < 2e-5);
    CHECK(support::touching_error(ball) < 1e-7);
    CHECK_REFUSED(fd::subtracted_layer(ball, fd::DipoleGradient{}), "faster than 1/r^2",
                  fd::InputError);
}
