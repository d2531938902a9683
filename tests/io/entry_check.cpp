#include "ferrodrop/io/write_mesh.hpp"

#include "support/scratch.hpp"

using namespace io_test;

namespace {

fd::MeshFile checked(const fd::Surface& surface) {
    return mesh_from("drop.obj", fd::detail::format_obj(surface));
}

fd::Surface moved(fd::Surface surface, const fd::Mat3& map, const fd::Vec3& shift) {
    for (fd::Index i = 0; i < surface.positions.rows(); ++i) {
        surface.positions.row(i) = map * fd::at(surface.positions, i) + shift;
    }
    return surface;
}

// A surface beside a scaled and shifted copy of itself.
fd::Surface with_copy(const fd::Surface& one, double scale, const fd::Vec3& shift) {
    fd::Surface both{fd::Vectors(2 * one.positions.rows(), 3), fd::Faces(2 * one.faces.rows(), 3)};
    both.positions << one.positions, moved(one, scale * fd::Mat3::Identity(), shift).positions;
    both.faces << one.faces, one.faces.array() + static_cast<int>(one.positions.rows());
    return both;
}

// A prism of height 1 over an outline, with polygons for faces.
std::string prism_obj(const std::vector<std::array<double, 2>>& outline, const fd::Mat3& rotation) {
    const auto n = std::ssize(outline);
    std::string points;
    std::string sides;
    std::array<std::string, 2> lids{"f", "\nf"};
    for (int k = 0; k < n; ++k) {
        for (const int z : {0, 1}) {
            const fd::Vec3 point = rotation * fd::Vec3(outline[k][0], outline[k][1], z);
            fd::detail::append_rows(points, point.transpose(), "v ");
            lids[z] += fd::detail::text(" ", 2 * k + z + 1);
        }
        const auto next = 2 * ((k + 1) % n);
        sides +=
            fd::detail::text("f ", 2 * k + 1, " ", next + 1, " ", next + 2, " ", 2 * k + 2, "\n");
    }
    return points + sides + lids[0] + lids[1];
}

fd::Surface unit_cube() {
    return mesh_from("a.obj", prism_obj({{0, 0}, {1, 0}, {1, 1}, {0, 1}}, fd::Mat3::Identity()))
        .surface;
}

// Whether a side of a passes through b.
bool pierces(const fd::Mat3& a, const fd::Mat3& b) {
    for (int k = 0; k < 3; ++k) {
        fd::Mat3 axes;
        axes << b.col(1) - b.col(0), b.col(2) - b.col(0), a.col(k) - a.col((k + 1) % 3);
        const fd::Vec3 x = axes.inverse() * (a.col(k) - b.col(0));
        if (x.minCoeff() > 0 && x[0] + x[1] < 1 && x[2] < 1) {
            return true;
        }
    }
    return false;
}

}  // namespace

TEST_CASE("winding, scale and position do not matter") {
    for (const double radius : {1.0, 1e-5, 1e-9, 1e6}) {
        for (const double distance : {0.0, 1000.0}) {
            const fd::Surface exact =
                moved(with_copy(unit_sphere(2), 0.5, {2, 0, 0}),
                      radius * support::random_rotation(1), fd::Vec3::Constant(radius * distance));
            fd::Surface mixed = exact;
            for (int f = 0; f < 640; f += f < 320 ? 1 : 2) {
                std::swap(mixed.faces(f, 1), mixed.faces(f, 2));
            }
            CHECK(same(checked(mixed).surface, exact));
            CHECK(checked(mixed).changes == std::vector<std::string>{"Turned 480 faces outward."});
        }
    }
}

TEST_CASE("separate triangles weld despite rounding") {
    const fd::Surface sphere = unit_sphere(2);
    for (const double noise : {0.0, 1e-12, 1e-10, 1e-6}) {
        fd::Surface soup{noise * support::random_table(960, 3, 1), fd::Faces(320, 3)};
        for (int k = 0; k < 960; ++k) {
            soup.positions.row(k) += sphere.positions.row(sphere.faces(k / 3, k % 3));
            soup.faces(k / 3, k % 3) = k;
        }
        soup.positions *= 1e-5;
        CHECK(checked(soup).changes == std::vector<std::string>{"Welded 798 duplicate vertices."});
    }
}

TEST_CASE("short edges and narrow gaps survive; edges of no length and unused vertices go") {
    CHECK(checked(with_copy(unit_cube(), 1, {1 + 1e-8, 0, 0})).changes.empty());
    fd::Surface sphere = unit_sphere(1);
    const int a = sphere.faces(0, 0);
    const int b = sphere.faces(0, 1);
    sphere.positions.row(a) += (1 - 1e-7) * (sphere.positions.row(b) - sphere.positions.row(a));
    CHECK(checked(sphere).changes.empty());
    sphere.positions.row(a) = sphere.positions.row(b);
    CHECK(mesh_from("a.obj", fd::detail::format_obj(sphere) + "v 1e20 0 0").changes ==
          std::vector<std::string>{"Welded 1 duplicate vertex.", "Dropped 2 collapsed faces.",
                                   "Dropped 1 unused vertex."});
}

TEST_CASE("polygons that are not convex are triangulated within their outline") {
    for (unsigned seed = 0; seed < 40; ++seed) {
        const fd::Mat3 rotation = seed == 0 ? fd::Mat3::Identity() : support::random_rotation(seed);
        // A U with corners in the middle of its sides, and a dart.
        const std::string u = prism_obj({{0, 0},
                                         {1, 0},
                                         {2, 0},
                                         {3, 0},
                                         {3, 1},
                                         {3, 2},
                                         {2, 2},
                                         {2, 1},
                                         {1, 1},
                                         {1, 2},
                                         {0, 2}},
                                        rotation);
        CHECK(volume(mesh_from("u.obj", u).surface) == doctest::Approx(5));
        const std::string dart = prism_obj({{0, 0}, {2, 1}, {4, 0}, {2, 2}}, rotation);
        CHECK(volume(mesh_from("dart.obj", dart).surface) == doctest::Approx(2));

        const fd::Scalars radii = support::random_table(30, 1, seed).array() + 1.1;
        std::vector<std::array<double, 2>> star;
        double area = 0;
        for (int k = 0; k < 30; ++k) {
            const double step = fd::pi / 15;
            star.push_back({radii[k] * std::cos(k * step), radii[k] * std::sin(k * step)});
            area += radii[k] * radii[(k + 1) % 30] * std::sin(step) / 2;
        }
        CHECK(volume(mesh_from("a.obj", prism_obj(star, rotation)).surface) ==
              doctest::Approx(area));
    }
    const std::string bow = prism_obj({{0, 0}, {3, 2}, {3, 0}, {0, 1}}, fd::Mat3::Identity());
    CHECK_REFUSED(mesh_from("a.obj", bow), "line 13 crosses itself", fd::MeshError);
}

TEST_CASE("faces without area along an edge are no intersection") {
    // Vertices 5 and 6 split the edge from 1 to 2 on one side, and two flat faces close the gap.
    const std::string obj =
        "v 0 0 0\nv 3 0 0\nv 0 3 0\nv 0 0 3\nv 1 0 0\nv 2 0 0\n"
        "f 1 5 3\nf 5 6 3\nf 6 2 3\nf 1 5 6\nf 1 6 2\nf 1 2 4\nf 1 3 4\nf 2 3 4\n";
    const fd::Surface surface = mesh_from("a.obj", obj).surface;
    for (unsigned seed = 0; seed < 20; ++seed) {
        fd::Surface rounded = moved(surface, support::random_rotation(seed), {1, 2, 3});
        rounded.positions += 1e-7 * support::random_table(6, 3, seed);
        CHECK_FALSE(fd::find_self_intersection(rounded));
    }
}

TEST_CASE("a surface that bounds no drops is refused with the place") {
    const std::string obj = fd::detail::format_obj(tetrahedron());
    CHECK_REFUSED(
        mesh_from("a.obj", obj + "f 1 2 3"),
        "a.obj: the surface is not manifold: the edge from (0, 0, 0) to (1.5, 0, 0) belongs "
        "to 3 faces instead of 2: the face on line 5, the face on line 6, the face on line 9",
        fd::MeshError);
    fd::Surface sphere = unit_sphere(2);
    CHECK_REFUSED(checked({sphere.positions, sphere.faces.topRows(319)}), "is open", fd::MeshError);
    CHECK_REFUSED(checked(with_copy(unit_cube(), 1, {1, 1, 1})), "two sheets meet at (1, 1, 1)",
                  fd::MeshError);
    CHECK_REFUSED(checked(with_copy(sphere, 1, {0.9, 0, 0})), "intersects itself", fd::MeshError);
    CHECK_REFUSED(checked(with_copy(sphere, 0.5, {0, 0, 0})), "line 645 lies inside",
                  fd::MeshError);
    // Cubes that overlap with faces in one plane, and cubes that only touch.
    CHECK_REFUSED(checked(with_copy(unit_cube(), 1, {0.5, 0, 0})), "intersects", fd::MeshError);
    CHECK_REFUSED(checked(with_copy(unit_cube(), 0.5, {1, 0.2, 0.3})), "intersects", fd::MeshError);
    CHECK_REFUSED(checked(moved(sphere, 1e200 * fd::Mat3::Identity(), {0, 0, 0})), "rescale",
                  fd::MeshError);
    sphere.positions.row(0) *= -1.5;
    CHECK_REFUSED(checked(sphere), "intersects itself: the face on line", fd::MeshError);
}

TEST_CASE("fans and strips of needles cost a few pairs each") {
    constexpr int n = 2000;
    fd::Surface can{fd::Vectors::Zero(2 * n + 2, 3), fd::Faces(4 * n, 3)};
    can.positions(2 * n + 1, 2) = 3;
    for (int k = 0; k < n; ++k) {
        const int next = (k + 1) % n;
        for (const int end : {0, 1}) {
            can.positions.row(k + end * n) << std::cos(2 * fd::pi * k / n),
                std::sin(2 * fd::pi * k / n), 3 * end;
            can.faces.row(4 * k + end) << k + end * n, next + end * n, 2 * n + end;
        }
        can.faces.row(4 * k + 2) << k, next, next + n;
        can.faces.row(4 * k + 3) << k, next + n, k + n;
    }
    const fd::Surface tilted = moved(can, support::random_rotation(1), {0, 0, 0});
    int pairs = 0;
    CHECK_FALSE(fd::detail::FaceTree(tilted).any_pair([&](int, int) { return ++pairs < 0; }));
    CHECK(pairs < 60 * 4 * n);
    CHECK_FALSE(fd::find_self_intersection(tilted));
    // Needles that change places cross.
    can.positions.row(10).swap(can.positions.row(12));
    CHECK(fd::find_self_intersection(moved(can, support::random_rotation(1), {0, 0, 0})));
}

TEST_CASE("a drop in the hollow of another is not nested") {
    const std::string u = prism_obj(
        {{0, 0}, {3, 0}, {3, 9}, {2, 9}, {2, 1}, {1, 1}, {1, 9}, {0, 9}}, fd::Mat3::Identity());
    const fd::Surface fork = mesh_from("u.obj", u).surface;
    CHECK_NOTHROW(fd::require_embedded(with_copy(fork, 0.02, {1.8, 4, 0.2})));
    CHECK_THROWS_AS(fd::require_embedded(with_copy(fork, 0.02, {0.8, 4, 0.2})), fd::MeshError);
}

TEST_CASE("the search for intersections agrees with piercing every pair of faces") {
    const fd::Surface sphere = unit_sphere(1);
    int crumpled = 0;
    for (unsigned seed = 0; seed < 100; ++seed) {
        const fd::Surface rough{sphere.positions + 0.36 * support::random_table(42, 3, seed),
                                sphere.faces};
        // Drawn in slightly, the faces of a sound surface are all apart.
        const auto corners = [&rough](int f) -> fd::Mat3 {
            return fd::detail::face_corners(rough, f, fd::Vec3::Zero()) *
                   (0.997 * fd::Mat3::Identity() + fd::Mat3::Constant(0.001));
        };
        bool expected = false;
        for (int pair = 0; pair < 80 * 80 && !expected; ++pair) {
            expected = pair / 80 != pair % 80 && pierces(corners(pair / 80), corners(pair % 80));
        }
        CHECK(fd::find_self_intersection(rough).has_value() == expected);
        // Stretching turns the faces into needles, and changes no crossing.
        const fd::Mat3 stretch =
            support::random_rotation(seed) * fd::Vec3(10 + 3 * seed, 1, 1).asDiagonal();
        CHECK(fd::find_self_intersection(moved(rough, stretch, {5, 6, 7})).has_value() == expected);
        crumpled += int{expected};
    }
    CHECK(crumpled > 10);
    CHECK(crumpled < 90);
}

TEST_CASE("specks and cavities go, with a word, and a small drop stays") {
    const fd::Surface sphere = unit_sphere(3);
    const auto beside = [&](fd::Surface other, double radius, const fd::Vec3& centre) {
        return checked(fd::detail::joined(
            std::vector{sphere, moved(std::move(other), radius * fd::Mat3::Identity(), centre)}));
    };
    for (const auto& [x, kind] : {std::pair{2.0, "1 speck"}, std::pair{0.3, "1 cavity"}}) {
        const fd::MeshFile read = beside(unit_cube(), 0.1, {x, 0, 0});
        CHECK(same(read.surface, sphere));
        CHECK(read.changes.back().find(kind) != std::string::npos);
    }
    CHECK(beside(unit_sphere(2), 0.05, {2, 0, 0}).changes.empty());
}
