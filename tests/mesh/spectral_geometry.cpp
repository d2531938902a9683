// The geometry of spectral surfaces against that of ellipsoids, and conversions.
#include <doctest/doctest.h>

#include "ferrodrop/mesh/spectral/spectral_conversion.hpp"
#include "ferrodrop/theory/ellipsoid.hpp"

#include "support/random.hpp"
#include "support/spectral_cases.hpp"

namespace {

// x (1 + height xyz + height x^2 z^2): a smooth shape of degree 5 that is no ellipsoid.
fd::Vectors lumpy(const fd::Vectors& u, double height) {
    fd::Vectors x = u;
    for (fd::Index i = 0; i < u.rows(); ++i) {
        x.row(i) *= 1 + height * u(i, 0) * u(i, 2) * (u(i, 1) + u(i, 0) * u(i, 2));
    }
    return x;
}

}  // namespace

TEST_CASE("spectral: harmonics are orthonormal on the grids") {
    for (const fd::Resolution resolution : {fd::Resolution{9}, {30, 40, 2}, {16, 20, 5}}) {
        const fd::detail::Basis basis(resolution);
        for (const auto* grid : {&basis.targets, &basis.nodes, &basis.fine}) {
            const fd::Table series = support::random_table(grid->harmonics().size(), 2, 1);
            CHECK((grid->coefficients(grid->values(series)) - series).norm() <
                  1e-11 * series.norm());
        }
    }
}

TEST_CASE("spectral: a turned ellipsoid has its exact geometry") {
    const fd::Vec3 axes{1.5, 1, 0.7};
    const fd::SpectralMesh upright = fd::spectral_ellipsoid(axes, 12);
    // The sphere is turned too, so that the coordinate lines are not orthogonal.
    const fd::Mat3 map = axes.asDiagonal() * support::random_rotation(3);
    const fd::SpectralMesh mesh = upright.moved(upright.directions().lazyProduct(map.transpose()));
    const fd::Vec3 slope{0.3, -1, 0.5};
    const fd::Vectors gradient = mesh.gradient(mesh.positions().lazyProduct(slope).array().sin());
    double worst = 0;
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const fd::Vec3 x = fd::at(mesh.positions(), i);
        const fd::Vec3 outward = x.cwiseQuotient(axes.cwiseAbs2());
        const fd::Vec3 n = outward.normalized();
        const double scale = std::pow(axes.prod(), 2) * std::pow(outward.norm(), 3);
        worst = std::max(
            {worst, (fd::at(mesh.normals(), i) - n).norm(),
             std::abs(mesh.curvatures().row(i).sum() -
                      (axes.squaredNorm() - x.squaredNorm()) / scale),
             std::abs(mesh.curvatures().row(i).prod() - 1 / (scale * outward.norm())),
             (fd::at(gradient, i) - std::cos(slope.dot(x)) * (slope - slope.dot(n) * n)).norm()});
    }
    CHECK(worst < 1e-9);
    CHECK(std::abs(fd::area(mesh) - fd::theory::ellipsoid_area(axes)) < 1e-11);
    CHECK((fd::semi_axes(mesh) - axes).norm() < 1e-12);
    CHECK((upright.position(0, 0) - fd::Vec3(0, 0, 0.7)).norm() < 1e-14);
    CHECK((upright.position(fd::pi / 2, fd::pi / 2) - fd::Vec3(0, 1, 0)).norm() < 1e-14);
}

TEST_CASE("spectral: a mesh is rebuilt bit for bit from its coefficients") {
    const fd::SpectralMesh sphere = fd::spectral_sphere(8);
    const fd::SpectralMesh mesh = sphere.moved(lumpy(sphere.positions(), 0.3));
    const fd::SpectralMesh copy(mesh.resolution(), mesh.coefficients());
    CHECK(copy.positions() == mesh.positions());
    CHECK(copy.curvatures() == mesh.curvatures());
    CHECK(sphere.axisymmetric());
    CHECK_FALSE(mesh.axisymmetric());
    CHECK((mesh.with({14}).position(1, 2) - mesh.position(1, 2)).norm() < 1e-14);
}

TEST_CASE("spectral: a shape survives the trip through triangles") {
    const fd::SpectralMesh sphere = fd::spectral_sphere(8);
    const fd::Mat3 map = support::random_rotation(5) * fd::Vec3(2, 1, 0.7).asDiagonal();
    const fd::SpectralMesh mesh =
        sphere.moved(lumpy(sphere.positions(), 0.2).lazyProduct(map.transpose()).array() + 0.4);
    const fd::TriangleMesh triangles = fd::to_triangles(mesh, 3);
    const fd::Table sampled = fd::sample_on_triangles(mesh, mesh.positions(), 3);
    CHECK((sampled - triangles.positions()).cwiseAbs().maxCoeff() < 1e-12);
    for (const fd::SpectralMesh& back :
         {fd::to_spectral(triangles, 14), fd::to_spectral(mesh, 14)}) {
        CHECK((fd::semi_axes(back) - fd::semi_axes(mesh)).norm() < 1e-6);
        CHECK((fd::moments(back).centroid - fd::moments(mesh).centroid).norm() < 1e-6);
        CHECK(fd::detail::Chart(back).slip() < 1e-3);
    }
    const fd::Resolution axial{.degree = 8, .order = fd::Resolution::axial_order};
    CHECK(fd::to_spectral(fd::ellipsoid({1, 1, 2}, 3), axial).axisymmetric());
    CHECK_THROWS_AS(fd::to_spectral(triangles, axial), fd::BeyondSpectralError);
}

TEST_CASE("spectral: what a surface cannot hold is refused") {
    CHECK_THROWS_AS(fd::spectral_sphere(2), fd::InputError);
    CHECK_THROWS_AS(fd::spectral_sphere(100), fd::InputError);
    CHECK_THROWS_AS(fd::spectral_ellipsoid({1, 0, 1}), fd::InputError);
    CHECK_THROWS_AS(fd::spectral_ellipsoid({1, 2, 1}, 8, fd::Symmetry::axial), fd::InputError);
    CHECK_THROWS_AS(fd::SpectralMesh({8}, fd::Vectors::Ones(5, 3)), fd::InputError);
    const fd::SpectralMesh sphere = fd::spectral_sphere(6, fd::Symmetry::axial);
    CHECK_THROWS_AS(sphere.moved(-sphere.positions()), fd::MeshError);
    CHECK_THROWS_AS(sphere.moved(sphere.positions() * NAN), fd::MeshError);
    CHECK_THROWS_AS(sphere.moved(lumpy(sphere.positions(), 1e-4)), fd::InputError);

    const fd::Surface one = fd::icosphere(2).surface();
    fd::Surface two{fd::Vectors(2 * one.positions.rows(), 3), fd::Faces(2 * one.faces.rows(), 3)};
    two.positions << one.positions, one.positions.array() + 3;
    two.faces << one.faces, one.faces.array() + static_cast<int>(one.positions.rows());
    CHECK_THROWS_WITH_AS(fd::to_spectral(fd::TriangleMesh(two)), doctest::Contains("one drop"),
                         fd::InputError);

    fd::Surface banana = fd::ellipsoid({3, 0.5, 0.5}, 3).surface();
    banana.positions.col(1) += 0.3 * banana.positions.col(0).cwiseAbs2();
    CHECK_THROWS_WITH_AS(fd::to_spectral(fd::TriangleMesh(banana)),
                         doctest::Contains("use triangles"), fd::BeyondSpectralError);
}
