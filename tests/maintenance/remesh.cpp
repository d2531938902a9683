#include <sstream>

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/mesh/starts/components.hpp"

#include "support/meshes.hpp"

namespace {

fd::TriangleMesh remeshed(const fd::TriangleMesh& mesh, const fd::Remesh& remesh = {}) {
    fd::Upkeep upkeep{.origins = fd::origins_of(mesh)};
    return remesh(mesh, upkeep);
}

// As CAD exports it: needles along the side, and a fan on each lid.
fd::Surface needle_cylinder(int sides) {
    std::vector<fd::Vec3> points{{0, 0, -2}, {0, 0, 2}};
    std::vector<std::array<int, 3>> faces;
    for (int k = 0; k < sides; ++k) {
        for (const double z : {-2, 2}) {
            points.emplace_back(std::cos(2 * fd::pi * k / sides), std::sin(2 * fd::pi * k / sides),
                                z);
        }
        const int here = 2 + 2 * k;
        const int next = 2 + 2 * ((k + 1) % sides);
        faces.insert(faces.end(), {{0, next, here},
                                   {1, here + 1, next + 1},
                                   {here, next, next + 1},
                                   {here, next + 1, here + 1}});
    }
    return fd::detail::surface_from(points, faces);
}

}  // namespace

TEST_CASE("remeshing gives good triangles on the same closed surface") {
    for (const fd::TriangleMesh& mesh : support::zoo()) {
        const fd::TriangleMesh good = remeshed(mesh);
        support::check_closed_like(good.surface(), mesh);
        CHECK(fd::quality(good) > 0.62);
        CHECK(fd::volume(good) == near(fd::volume(mesh), 5e-3));
        CHECK((fd::drop_moments(good)[0].centroid - fd::drop_moments(mesh)[0].centroid).norm() <
              1e-3);
        CHECK(remeshed(mesh, {.split = 0}).size() == mesh.size());
    }
}

TEST_CASE("new and moved nodes lie on the smooth surface") {
    const fd::TriangleMesh ring =
        remeshed(fd::TriangleMesh(support::torus(24, 2, 1)), {.split = 0.12});
    CHECK(ring.size() > 2 * 24 * 24 * 2);
    for (fd::Index i = 0; i < ring.size(); ++i) {
        const fd::Vec3 x = fd::at(ring.positions(), i);
        // Flat triangles would be off by 2e-2.
        REQUIRE(std::hypot(std::hypot(x.x(), x.y()) - 2, x.z()) == near(1, 2e-4));
    }
}

TEST_CASE("a resting 10:1 spheroid keeps its volume and length through 100 rounds of maintenance") {
    const fd::Vec3 axes = fd::Vec3{1, 1, 10} / std::cbrt(10);
    fd::TriangleMesh mesh = fd::ellipsoid(axes, 3);
    fd::Upkeep upkeep{.origins = fd::origins_of(mesh)};
    // Changing the wanted size makes every other round a real remeshing.
    for (; upkeep.steps < 100; ++upkeep.steps) {
        mesh = fd::Remesh{.split = upkeep.steps % 4 < 2 ? 0.2 : 0.16}(mesh, upkeep);
    }
    CHECK(fd::volume(mesh) == near(4 * fd::pi / 3, 1e-3));
    CHECK(fd::semi_axes(mesh)[0] == near(axes.z(), 1e-3));
    CHECK(mesh.positions().col(2).maxCoeff() == near(axes.z(), 1e-3));
    CHECK(fd::quality(mesh) > 0.5);
}

TEST_CASE("a start that is finer than the smallest edge keeps its nodes") {
    CHECK(remeshed(fd::icosphere(3), {.min_edge = 0.3}).size() == 642);
}

TEST_CASE("the flat middle of a thin disc is sized by its thickness") {
    const fd::TriangleMesh disc = remeshed(fd::ellipsoid({1, 1, 0.08}, 2), {.split = 0.5});
    fd::Index pole = 0;
    disc.positions().col(2).maxCoeff(&pole);
    CHECK(disc.spacing()[pole] < 0.16);
}

TEST_CASE("coarse, needle-ridden and valence-3 meshes become a usable start") {
    const fd::Surface tetrahedron{fd::Vectors{{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}},
                                  fd::Faces{{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}}};
    for (const auto& [surface, volume] :
         {std::pair{tetrahedron, 8.0 / 3}, std::pair{needle_cylinder(4), 8.0},
          std::pair{needle_cylinder(2000), 4000 * std::sin(fd::pi / 1000)}}) {
        const fd::StartMesh start = fd::usable_start(surface);
        CHECK(start.changes.size() == 1);
        CHECK(fd::quality(start.mesh) > 0.5);
        CHECK(start.mesh.size() < 5000);
        CHECK(start.mesh.curvatures().maxCoeff() < 40);
        CHECK(fd::volume(start.mesh) == near(volume, 1e-9));
    }
    CHECK(fd::usable_start(support::peanut(3, 0.5).surface()).changes.empty());
    CHECK(fd::usable_start(fd::icosphere(5).surface(), 642).mesh.size() < 900);
}

TEST_CASE("each drop of a remeshed start keeps its volume, however small it is") {
    fd::Surface satellite = needle_cylinder(4);
    satellite.positions = (0.1 * satellite.positions).rowwise() + fd::Vec3(4, 0, 0).transpose();
    const fd::StartMesh start =
        fd::usable_start(fd::detail::joined(std::vector{needle_cylinder(4), satellite}));
    const std::vector<fd::Moments> drops = fd::drop_moments(start.mesh);
    CHECK(drops.at(0).volume == near(8, 1e-9));
    CHECK(drops.at(1).volume == near(8e-3, 1e-9));
}

TEST_CASE("a start that is too thin is refused with a place in its own coordinates") {
    fd::Surface foil = needle_cylinder(4);
    foil.positions.col(2) = 1e-4 * foil.positions.col(2).array() + 70;
    std::string said;
    try {
        fd::usable_start(foil);
    } catch (const fd::MeshError& error) {
        said = error.what();
    }
    INFO(said);
    fd::Vec3 place;
    char mark = 0;
    std::istringstream numbers(said.substr(said.rfind('(') + 1));
    numbers >> place.x() >> mark >> place.y() >> mark >> place.z();
    REQUIRE(numbers.good());
    // The foil is the square |x| + |y| <= 1, and 4e-4 thick. A message has six digits.
    CHECK(place.head<2>().lpNorm<1>() < 1 + 1e-5);
    CHECK(std::abs(place.z() - 70) < 2.5e-4);
}
