#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/mesh/editing/quality.hpp"
#include "ferrodrop/mesh/starts/perturb.hpp"

#include "support/meshes.hpp"

namespace {

struct TorusErrors {
    double normal = 0, curvature = 0, gradient = 0, area = 0, volume = 0;
};

// A torus is no quadric, so no fit is exact on it.
TorusErrors torus_errors(int n, fd::Geometry geometry) {
    const fd::TriangleMesh mesh(support::torus(n, 2, 1), geometry);
    const fd::Vectors gradient = mesh.gradient(mesh.positions().col(0).array().sin());
    TorusErrors errors{.area = std::abs(fd::area(mesh) / (8 * fd::pi * fd::pi) - 1),
                       .volume = std::abs(fd::volume(mesh) / (4 * fd::pi * fd::pi) - 1)};
    for (fd::Index i = 0; i < mesh.size(); ++i) {
        const fd::Vec3 x = fd::at(mesh.positions(), i);
        const double radius = std::hypot(x.x(), x.y());
        const fd::Vec3 normal = x - 2 / radius * fd::Vec3{x.x(), x.y(), 0};
        const fd::Vec3 exact = std::cos(x.x()) * (fd::Vec3::UnitX() - normal.x() * normal);
        errors.normal = std::max(errors.normal, (fd::at(mesh.normals(), i) - normal).norm());
        errors.gradient = std::max(errors.gradient, (fd::at(gradient, i) - exact).norm());
        errors.curvature = std::max({errors.curvature, std::abs(mesh.curvatures()(i, 0) - 1),
                                     std::abs(mesh.curvatures()(i, 1) - (radius - 2) / radius)});
    }
    return errors;
}

}  // namespace

TEST_CASE("flat geometry converges at second order, and curved geometry at fourth") {
    for (const auto& [geometry, order] :
         {std::pair{fd::Geometry::flat, 2}, std::pair{fd::Geometry::curved, 4}}) {
        const TorusErrors coarse = torus_errors(32, geometry);
        const TorusErrors fine = torus_errors(64, geometry);
        for (const auto error :
             {&TorusErrors::normal, &TorusErrors::curvature, &TorusErrors::gradient,
              &TorusErrors::area, &TorusErrors::volume}) {
            CHECK(std::log2(coarse.*error / fine.*error) > order - 0.3);
        }
    }
}

TEST_CASE("the moments of a shifted and turned ellipsoid are right to five digits") {
    const fd::Mat3 turn = support::random_rotation(1);
    const fd::Vec3 axes{1.5, 1, 2.0 / 3};
    const fd::Vec3 centre{100, -20, 3};
    const fd::Moments moments = fd::moments(support::mapped_sphere(
        4, [&](const fd::Vec3& p) -> fd::Vec3 { return centre + turn * axes.cwiseProduct(p); }));
    CHECK(moments.volume == near(4 * fd::pi / 3, 2e-6));
    CHECK((moments.centroid - centre).norm() < 1e-10);
    CHECK(
        (5 * moments.covariance - turn * axes.cwiseAbs2().asDiagonal() * turn.transpose()).norm() <
        1e-5);
}

TEST_CASE("flat triangles have the moments of their polyhedron, drop by drop") {
    const double edge = 1 / std::sin(2 * fd::pi / 5);
    const fd::TriangleMesh pair = support::two_spheres(0, 5).with(fd::Geometry::flat);
    const std::vector<fd::Moments> drops = fd::drop_moments(pair);
    REQUIRE(drops.size() == 2);
    CHECK(drops[1].volume == near(5 * (3 + std::sqrt(5)) / 12 * std::pow(edge, 3), 1e-13));
    CHECK(drops[1].centroid.z() == near(2.5, 1e-13));
    CHECK(drops[0].covariance(0, 0) == near(std::pow(edge * std::numbers::phi, 2) / 20, 1e-13));
    CHECK(fd::moments(pair).covariance(2, 2) == near(drops[0].covariance(2, 2) + 6.25, 1e-13));
    CHECK(fd::quality(pair) == near(1, 1e-13));
}

TEST_CASE("any winding is turned outward") {
    fd::Surface surface = support::two_spheres(1, 3).surface();
    const fd::Table coins = support::random_table(surface.faces.rows(), 1, 2);
    for (fd::Index f = 0; f < surface.faces.rows(); ++f) {
        if (coins(f) > 0) {
            std::swap(surface.faces(f, 0), surface.faces(f, 1));
        }
    }
    CHECK(support::largest(fd::TriangleMesh(surface).normals() -
                           support::two_spheres(1, 3).normals()) < 1e-12);
}

TEST_CASE("arrays that are no closed surface are refused with the cause") {
    const fd::Surface good = fd::icosphere(1).surface();
    CHECK_REFUSED(fd::TriangleMesh(good.positions, good.faces.topRows(79)), "open", fd::MeshError);
    fd::Faces doubled(81, 3);
    doubled << good.faces, good.faces.row(0);
    CHECK_REFUSED(fd::TriangleMesh(good.positions, doubled), "manifold", fd::MeshError);
    CHECK_REFUSED(fd::TriangleMesh(good.positions.topRows(41), good.faces), "41", fd::MeshError);
    fd::Surface broken = good;
    broken.positions(7, 1) = std::nan("");
    CHECK_REFUSED(fd::TriangleMesh(broken), "finite", fd::MeshError);
    CHECK_REFUSED(fd::icosphere(1).moved(broken.positions), "finite", fd::MeshError);
    CHECK_REFUSED(fd::icosphere(-1), "level", fd::InputError);
    CHECK_REFUSED(fd::ellipsoid({1, 0, 1}, 1), "semi-axis", fd::InputError);
}

TEST_CASE("a perturbation adds its mode to the outline, and noise has the height asked for") {
    const fd::TriangleMesh disc = fd::ellipsoid({2, 2, 0.5}, 3);
    const fd::TriangleMesh star = fd::perturbed(disc, 5, 0.01);
    for (fd::Index i = 0; i < disc.size(); ++i) {
        if (const fd::Vec3 x = fd::at(star.positions(), i); std::abs(x.z()) < 1e-12) {
            CHECK(x.norm() == near(2 + 0.01 * std::cos(5 * std::atan2(x.y(), x.x())), 1e-10));
        }
    }
    double squares = 0;
    for (unsigned seed = 0; seed < 40; ++seed) {
        const fd::Vectors x = fd::roughened(fd::icosphere(2), 0.01, seed).positions();
        squares += (x.rowwise().norm().array() - 1).square().mean() / 40;
    }
    CHECK(std::sqrt(squares) == near(0.01, 0.1));
}
