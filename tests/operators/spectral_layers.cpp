// Spectral layers against their eigenvalues on the sphere and the exact fields of ellipsoids.
#include <doctest/doctest.h>

#include "ferrodrop/physics/magnetic/jump_method.hpp"
#include "ferrodrop/simulation/schemes/spectral_drops.hpp"
#include "ferrodrop/theory/ellipsoid.hpp"

#include "support/layer_checks.hpp"
#include "support/random.hpp"
#include "support/spectral_cases.hpp"

namespace {

// A user's kernel with a parameter, smooth, and with a direction of its own: factor q r_x^2.
struct AlongX {
    static constexpr int inputs = 1;
    static constexpr int outputs = 1;
    double factor;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 1>& q) const {
        return (T(factor) * pair.r[0] * pair.r[0]) * q;
    }
};

double largest_entry(const fd::Table& table) {
    return table.cwiseAbs().maxCoeff();
}

// The sphere, with a parametrisation that is or is not axisymmetric.
fd::SpectralMesh turned_sphere(const fd::Resolution& resolution, bool turned) {
    const fd::SpectralMesh sphere = fd::spectral_ellipsoid({1, 1, 1}, resolution);
    return turned ? sphere.moved(sphere.positions().lazyProduct(support::random_rotation(2)))
                  : sphere;
}

}  // namespace

TEST_CASE("spectral: every harmonic is an eigenfunction of the layers on a sphere") {
    for (const auto& [resolution, turned] :
         {std::pair{fd::Resolution{9, 22}, false}, {{9, 21}, true}, {{70, 90, 2}, false}}) {
        const fd::SpectralMesh mesh = turned_sphere(resolution, turned);
        const fd::detail::SphereGrid& grid = mesh.basis().nodes;
        const fd::Table series = support::random_table(grid.harmonics().size(), 2, 4);
        const fd::Scalars factors =
            grid.harmonics().each([](auto h) { return 4 * fd::pi / (2 * h.l + 1); });
        const fd::Table density = grid.values(series);
        const fd::Table expected = grid.values(factors.asDiagonal() * series);
        CHECK(largest_entry(fd::single_layer(mesh, fd::Monopole{}) * density - expected) < 1e-9);
        CHECK(largest_entry(fd::double_layer(mesh, fd::Dipole{}) * density + expected / 2) < 1e-8);
        CHECK(largest_entry(fd::adjoint_double_layer(mesh, fd::Dipole{}) * density + expected / 2) <
              1e-8);
    }
}

TEST_CASE("spectral: a user's kernel need not be singular or isotropic") {
    const fd::SpectralMesh mesh = fd::spectral_sphere(6);
    for (const double factor : {1.0, 3.0}) {
        const fd::Scalars expected =
            4 * fd::pi * factor * (mesh.positions().col(0).array().square() + 1.0 / 3);
        CHECK(
            largest_entry(fd::single_layer(mesh, AlongX{factor}) * fd::Scalars::Ones(mesh.size()) -
                          expected) < 1e-9);
    }
}

TEST_CASE("spectral: one meridian gives the layers of an axisymmetric shape") {
    const fd::SpectralMesh mesh = fd::spectral_ellipsoid({1, 1, 1.6}, 7);
    const fd::SpectralMesh skew =
        mesh.moved(mesh.positions() * fd::Vec3(1, 1 + 1e-9, 1).asDiagonal());
    REQUIRE_FALSE(skew.axisymmetric());
    const fd::Table density = support::random_table(mesh.size(), 6, 7);
    const auto difference = [&](const auto& kernel) {
        return largest_entry(fd::subtracted_layer(mesh, kernel) * density -
                             fd::subtracted_layer(skew, kernel) * density);
    };
    CHECK(difference(fd::Stresslet{}) < 1e-7);
    CHECK(difference(fd::NormalStokeslet{}) < 1e-7);
    CHECK(difference(fd::CurrentKernel{}) < 1e-7);
}

TEST_CASE("spectral: each magnetostatic method finds the uniform field in an ellipsoid") {
    const auto error = [](const auto& method, const fd::Vec3& axes,
                          const fd::Resolution& resolution) {
        const fd::SpectralMesh mesh = fd::spectral_ellipsoid(axes, resolution);
        const fd::ConstantField& field = spectral_cases::skew_field;
        const auto [normal, tangential] =
            fd::Magnetostatics{method, fd::Gmres{1e-12}}.solve(mesh, 10, field);
        const fd::Vectors found = tangential + normal.col(0).asDiagonal() * mesh.normals();
        return largest_entry(found.rowwise() -
                             fd::theory::interior_field(axes, 10, field.value).transpose());
    };
    // The default is exact at any degree, given the quadrature.
    CHECK(error(fd::AdjointMethod{}, {1, 1, 5}, {4, 70}) < 1e-9);
    CHECK(error(fd::AdjointMethod{}, {1.5, 1, 0.7}, {4, 30}) < 1e-9);
    CHECK(error(fd::RegularizedMethod{}, {1, 1, 1.3}, {20}) < 1e-7);
    CHECK(error(fd::JumpMethod{}, {1, 1, 1.3}, {20}) < 1e-7);
}

TEST_CASE("spectral: the moment rates of an ellipsoid") {
    for (const auto& row : reference::moment_rates) {
        CHECK(spectral_cases::moment_rate_error(12, row) < 1e-8);
    }
    // Other parts of the physics run on it too.
    const fd::Model other{fd::StokesFlow{10, fd::NoDeflation{}}, fd::CurvatureFreeTension{}};
    const fd::SpectralMesh mesh = spectral_cases::triaxial(14);
    CHECK(spectral_cases::moment_rate_error(mesh, other.solve(mesh).velocity,
                                            reference::moment_rates[6]) < 1e-6);
}

TEST_CASE("spectral surfaces have the adjoints, the tractions and the constraints of Stokes flow") {
    CHECK(support::adjoint_error(fd::spectral_ellipsoid({1.3, 1, 0.8}, 16)) < 1e-8);
    CHECK(support::traction_error(fd::spectral_sphere(8)) < 1e-8);
    CHECK(support::mobility_error(fd::spectral_sphere(8)) < 1e-8);
    // A body of revolution keeps only one meridian of each matrix.
    CHECK(support::adjoint_error(fd::spectral_ellipsoid({1, 1, 1.4}, 16)) < 1e-8);
    const auto ball = fd::spectral_sphere(12);
    CHECK(support::touching_error(ball) < 1e-8);
    CHECK(support::gap_error(fd::place_spectral({{ball}, {ball, {0, 0, 2.02}}}), 0.02) < 1e-7);
    CHECK(support::adjoint_error(fd::place_spectral({{ball}, {ball, {3, 1, 0}}})) < 1e-7);
}

TEST_CASE("spectral potentials are right at any distance, on either side") {
    for (const double height : {1.0, 1e-2, -1e-5}) {
        const support::PotentialErrors errors =
            support::potential_errors(fd::spectral_sphere(8), height);
        CHECK(std::max(errors.single, errors.twofold) < 1e-9);
        CHECK(std::max({errors.pressure, errors.stress, errors.field}) < 1e-8);
        CHECK(std::max({errors.field_gradient, errors.twofold_stress, errors.dipole_field}) < 1e-5);
    }
}
