#include "ferrodrop/field/uniform_fields.hpp"
#include "ferrodrop/physics/magnetic/jump_method.hpp"
#include "ferrodrop/physics/magnetic/magnetic_load.hpp"
#include "ferrodrop/theory/ellipsoid.hpp"

#include "support/meshes.hpp"

namespace {

// The largest errors of Ht and Hn, relative to |H|, on an ellipsoid, whose interior field is
// uniform.
template <class Method>
std::array<double, 2> field_errors(int level, fd::Geometry geometry) {
    const fd::Vec3 axes{1.5, 1, 2.0 / 3};
    const fd::Vec3 applied = fd::Vec3::Ones().normalized();
    const fd::Vec3 exact = fd::theory::interior_field(axes, 10, applied);
    const fd::TriangleMesh mesh = fd::ellipsoid(axes, level, geometry);
    const auto [normal, tangential] =
        fd::Magnetostatics{Method{}}.solve(mesh, 10, fd::ConstantField{applied});
    std::array<double, 2> errors{};
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const fd::Vec3 n = fd::at(mesh.positions(), i).cwiseQuotient(axes.cwiseAbs2()).normalized();
        const fd::Vec3 along = tangential.row(i);
        errors[0] = std::max(errors[0], (along - exact + exact.dot(n) * n).norm() / exact.norm());
        errors[1] = std::max(errors[1], std::abs(normal(i, 0) - exact.dot(n)) / exact.norm());
    }
    return errors;
}

fd::Forcing magnetic_forcing(const fd::TriangleMesh& mesh, const fd::PerDrop& mu,
                             const fd::AnyField& field) {
    fd::Forcing forcing(mesh.size());
    fd::WarmStarts none;
    fd::MagneticLoad{mu, 10, field}.add_to(forcing, mesh, 0, none);
    return forcing;
}

}  // namespace

TEST_CASE("the paper's field converges at second order") {
    const auto coarse = field_errors<fd::RegularizedMethod>(2, fd::Geometry::flat);
    const auto fine = field_errors<fd::RegularizedMethod>(4, fd::Geometry::flat);
    for (int part = 0; part < 2; ++part) {
        CHECK(fine[part] < 5e-3);
        CHECK(std::log2(coarse[part] / fine[part]) / 2 > 1.9);
    }
}

TEST_CASE("the default field is ten times as accurate") {
    const auto [tangential, normal] = field_errors<fd::AdjointMethod>(4, fd::Geometry::curved);
    CHECK(tangential < 5e-4);
    CHECK(normal < 5e-4);
}

TEST_CASE("the method of the appendices converges to the exact field") {
    for (const auto geometry : {fd::Geometry::flat, fd::Geometry::curved}) {
        const auto coarse = field_errors<fd::JumpMethod>(2, geometry);
        const auto fine = field_errors<fd::JumpMethod>(4, geometry);
        CHECK(fine[0] < coarse[0] / 4);
        CHECK(fine[1] < coarse[1] / 8);
        CHECK(fine[1] < 1e-2);
    }
}

TEST_CASE("a sphere in a gradient has the exact field and feels Bm K grad(H^2)/2") {
    // The potential z + g (z^2 - (x^2 + y^2)/2) shrinks inside by (2 l + 1)/(l mu + l + 1).
    const double g = 0.1;
    const auto gradient = [&](const fd::Vec3& x) {
        return fd::Vec3(g * fd::Vec3{-x.x(), -x.y(), 2 * x.z()});
    };
    const fd::TriangleMesh sphere = fd::icosphere(3);
    const fd::Forcing forcing = magnetic_forcing(
        sphere, 10,
        [&](const fd::Vec3& x, double) -> fd::Vec3 { return fd::Vec3::UnitZ() + gradient(x); });
    for (fd::Index i = 0; i < sphere.size(); i += 7) {
        const fd::Vec3 exact =
            3.0 / 12 * fd::Vec3::UnitZ() + 5.0 / 23 * gradient(fd::at(sphere.positions(), i));
        CHECK((fd::at(forcing.field, i) - exact).norm() < 5e-4);
    }
    CHECK(sphere.weights().cwiseProduct(forcing.load).dot(sphere.normals().col(2)) ==
          near(10 * 0.75 * 2 * g, 2e-3));
}

TEST_CASE(
    "the magnetic energy is the ellipsoid's, and the averaged load is the mean over a period") {
    const fd::Vec3 axes{1.5, 1, 2.0 / 3};
    const fd::TriangleMesh mesh = fd::ellipsoid(axes, 3);
    const double n = fd::theory::demagnetizing_factors(axes).z();
    CHECK(magnetic_forcing(mesh, 10, fd::ConstantField{}).energy ==
          near(-10.0 / 6 * 9 / (1 + 9 * n), 3e-4));
    fd::Scalars mean = fd::Scalars::Zero(mesh.size());
    for (int k = 0; k < 3; ++k) {
        mean += magnetic_forcing(mesh, 10,
                                 fd::ConstantField{fd::RotatingField{1}(0.4 + k * fd::pi / 3)})
                    .load /
                3;
    }
    CHECK(support::largest(magnetic_forcing(mesh, 10, fd::AveragedField{}).load - mean) < 1e-6);
}

TEST_CASE("each drop has its own permeability") {
    const fd::TriangleMesh pair = support::two_spheres(2, 200);
    const fd::Vectors field = magnetic_forcing(pair, {4, 28}, fd::ConstantField{}).field;
    CHECK(field(0, 2) == near(3.0 / 6, 5e-3));
    CHECK(field(pair.size() - 1, 2) == near(3.0 / 30, 5e-3));
    CHECK_REFUSED(magnetic_forcing(pair, {1, 2, 3}, fd::ConstantField{}), "3 values for 2 drops",
                  fd::InputError);
}
