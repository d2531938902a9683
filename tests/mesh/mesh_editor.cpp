#include "ferrodrop/mesh/editing/mesh_editor.hpp"

#include "ferrodrop/mesh/gaps/clearance.hpp"

#include "support/meshes.hpp"

TEST_CASE("random flips, splits and collapses keep a closed oriented surface") {
    std::mt19937 engine(3);
    for (const fd::TriangleMesh& mesh : support::zoo()) {
        fd::MeshEditor editor(mesh);
        std::array<int, 3> done{};
        for (int edit = 0; edit < 150; ++edit) {
            const int a = static_cast<int>(engine() % editor.size());
            if (editor.valence(a) == 0) {
                continue;
            }
            const int b = editor.ring(a)[engine() % editor.valence(a)];
            const fd::Vec3 middle = (editor.point(a) + editor.point(b)) / 2;
            if (edit % 3 == 0 && editor.can_flip(a, b)) {
                editor.flip(a, b);
                ++done[0];
            } else if (edit % 3 == 1 && editor.can_collapse(a, b)) {
                editor.collapse(a, b, middle);
                ++done[1];
            } else {
                editor.split(a, b, middle);
                ++done[2];
            }
            support::check_closed_like(editor.surface(), mesh);
        }
        CHECK(std::ranges::min(done) > 20);
    }
}

TEST_CASE("a ring may grow far beyond its first room") {
    const fd::TriangleMesh mesh = fd::icosphere(1);
    fd::MeshEditor editor(mesh);
    for (int edit = 0; edit < 60; ++edit) {
        const int a = editor.ring(0)[edit % 5];
        const int b = editor.left(0, a);
        editor.split(a, b, (editor.point(a) + editor.point(b)) / 2);
    }
    CHECK(editor.valence(0) == 65);
    support::check_closed_like(editor.surface(), mesh);
}

TEST_CASE("nodes that move on threads end where a sweep in their order puts them") {
    const fd::TriangleMesh mesh = fd::icosphere(4);
    const auto smooth = [](fd::MeshEditor& editor, int node) {
        editor.move(node,
                    (editor.point(editor.ring(node)[1]) + editor.point(editor.ring(node)[4])) / 2);
    };
    fd::MeshEditor threaded(mesh);
    threaded.move_nodes([](int node) { return node % 7 != 0; },
                        [&](int node) { smooth(threaded, node); });
    fd::MeshEditor plain(mesh);
    for (int node = 0; node < plain.size(); ++node) {
        if (node % 7 != 0) {
            smooth(plain, node);
        }
    }
    CHECK((threaded.surface().positions == plain.surface().positions));
}

TEST_CASE("the tree finds the same points as a search of all") {
    for (const int count : {0, 1, 12, 13, 25, 26, 27, 3001}) {
        const fd::Vectors points = support::random_table(count, 3, count);
        const fd::detail::PointTree tree(points);
        const fd::Vec3 centre{0.3, -0.2, 0.1};
        fd::Index found = 0;
        tree.for_each_near(centre, 0.9, [&](int, const fd::Vec3&) { ++found; });
        fd::Index expected = 0;
        for (int i = 0; i < count; ++i) {
            expected += (fd::at(points, i) - centre).norm() <= 0.9;
        }
        CHECK(found == expected);
    }
}

TEST_CASE("collapses stop at a tetrahedron") {
    fd::MeshEditor editor(fd::icosphere(1));
    for (int sweep = 0; sweep < 20; ++sweep) {
        editor.for_each_edge([&](int a, int b) {
            if (editor.can_collapse(a, b)) {
                editor.collapse(a, b, editor.point(a));
            }
        });
    }
    CHECK(editor.surface().faces.rows() == 4);
}

TEST_CASE("the clearance is the gap between spheres and the thickness of a disc") {
    const fd::TriangleMesh pair = support::two_spheres(3, 2.1);
    CHECK(fd::clearance_of(pair).gap.minCoeff() == near(0.1, 1e-3));
    CHECK(std::isinf(fd::clearance_of(pair).thickness.minCoeff()));
    const fd::TriangleMesh disc = fd::ellipsoid({1, 1, 0.1}, 3);
    fd::Index pole = 0;
    disc.positions().col(2).maxCoeff(&pole);
    CHECK(fd::clearance_of(disc).thickness[pole] == near(0.2, 1e-3));
}
