#include "ferrodrop/mesh/axisymmetric/axisymmetric_conversion.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_shapes.hpp"
#include "ferrodrop/mesh/editing/quality.hpp"

#include "support/checks.hpp"

TEST_CASE("an axisymmetric spheroid has the exact geometry") {
    const double aspect = 2.5;
    const double b = 1 / std::cbrt(aspect);
    const double a = aspect * b;
    const fd::AxisymmetricMesh mesh = fd::axisymmetric_spheroid(aspect);
    const double e = std::sqrt(1 - 1 / (aspect * aspect));
    CHECK(fd::area(mesh) == near(2 * fd::pi * b * (b + a * std::asin(e) / e), 1e-11));
    CHECK(fd::volume(mesh) == near(4 * fd::pi / 3, 1e-11));
    CHECK(fd::moments(mesh).covariance.isApprox(
        fd::Mat3(fd::Vec3(b * b, b * b, a * a).asDiagonal()) / 5, 1e-11));
    CHECK(mesh.poles().second == near(a, 1e-12));
    CHECK(mesh.largest_radius() == near(b, 1e-12));
    const fd::Vectors& x = mesh.positions();
    const fd::Vectors slope = mesh.gradient(x.col(0).cwiseProduct(x.col(1)) + x.col(0) + x.col(2));
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const fd::Vec3 outward = fd::at(x, i).cwiseQuotient(fd::Vec3(b * b, b * b, a * a));
        const fd::Vec3 normal = outward.normalized();
        const fd::Vec3 in_space(x(i, 1) + 1, x(i, 0), 1);
        CHECK((fd::at(mesh.normals(), i) - normal).norm() < 1e-11);
        CHECK(mesh.curvatures().row(i).prod() ==
              near(1 / std::pow(outward.squaredNorm(), 2), 1e-9));
        CHECK((fd::at(slope, i) - in_space + in_space.dot(normal) * normal).norm() < 1e-10);
    }
    CHECK_REFUSED(mesh.moved(x.rowwise() + fd::Vec3(1e-3, 0, 0).transpose()), "off the z axis",
                  fd::InputError);
}

TEST_CASE("drops on the axis know their gap, and must not overlap") {
    const fd::AxisymmetricMesh sphere = fd::axisymmetric_spheroid();
    const fd::AxisymmetricMesh pair = fd::place_on_axis({{sphere, 1.501}, {sphere, 0, 0.5}});
    CHECK(fd::drop_gaps(pair)[0].width == near(1e-3, 1e-6));
    CHECK(fd::drop_gaps(pair)[1].neighbour == 0);
    CHECK(fd::clearance_of(pair).gap.minCoeff() == near(1e-3, 0.5));
    CHECK_REFUSED(fd::place_on_axis({{sphere, 1.9}, {sphere, 0}}), "overlap", fd::MeshError);
    CHECK_REFUSED(fd::place_on_axis({{sphere, 0.1, 0.2}, {sphere, 0}}), "overlap", fd::MeshError);
}

TEST_CASE("a profile with uneven points, in either direction, gives its drop") {
    fd::Profile points(41, 2);
    for (int k = 0; k <= 40; ++k) {
        const double angle = fd::pi * k / 40 + 0.2 * std::sin(fd::pi * k / 20);
        points.row(k) << 2 * std::sin(angle), 7 + 3 * std::cos(angle);
    }
    for (const fd::Profile& table : {points, fd::Profile(points.colwise().reverse())}) {
        const fd::Moments found = fd::moments(fd::from_profile(table));
        CHECK(found.volume == near(16 * fd::pi, 1e-5));
        CHECK(found.centroid.z() == near(7, 1e-6));
    }
    CHECK_REFUSED(fd::from_profile(points.topRows(30)), "pole to pole", fd::MeshError);
    points.row(10).swap(points.row(20));
    CHECK_REFUSED(fd::from_profile(points), "crosses itself", fd::MeshError);
}

TEST_CASE("the triangles of any spheroid are closed and regular, and carry its fields") {
    for (const double aspect : {0.2, 0.9, 1.0, 3.0, 12.0}) {
        const fd::AxisymmetricMesh mesh = fd::axisymmetric_spheroid(aspect);
        fd::Surface surface = fd::to_surface(mesh);
        CHECK(fd::orient_outward(surface) == 0);
        CHECK(fd::quality(surface.positions, surface.faces) > 0.4);
        CHECK(fd::volume(fd::TriangleMesh(surface)) == near(4 * fd::pi / 3, 1e-3));
        CHECK((fd::sample_on_triangles(mesh, mesh.positions()) - surface.positions).norm() < 1e-10);
    }
}
