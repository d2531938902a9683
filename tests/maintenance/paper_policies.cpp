#include "ferrodrop/mesh/editing/quality.hpp"
#include "ferrodrop/simulation/schemes/paper_scheme.hpp"

#include "support/meshes.hpp"

namespace {

void check_gradient(const std::function<fd::detail::MeshEnergy(const fd::Vectors&)>& energy,
                    const fd::Vectors& at) {
    const fd::Vectors gradient = energy(at).gradient;
    for (unsigned seed = 0; seed < 5; ++seed) {
        const fd::Vectors step = 1e-7 * support::random_table(at.rows(), 3, seed);
        CHECK((energy(at + step).value - energy(at - step).value) / 2 ==
              near(fd::dots(gradient, step).sum(), 1e-5));
    }
}

}  // namespace

TEST_CASE("the gradients of both mesh energies agree with finite differences") {
    for (const fd::TriangleMesh& curved : support::zoo()) {
        const fd::TriangleMesh mesh = curved.with(fd::Geometry::flat);
        check_gradient(fd::detail::KineticEnergy(mesh), support::random_table(mesh.size(), 3, 9));
        check_gradient(fd::detail::PotentialEnergy(mesh, std::vector<bool>(mesh.size(), true)),
                       mesh.positions());
    }
}

TEST_CASE("the potential energy stays finite on a mesh whose powers overflow") {
    const fd::TriangleMesh mesh = fd::icosphere(2, fd::Geometry::flat);
    const auto [a, b] = mesh.topology().edges()[5];
    fd::Vectors x = mesh.positions();
    x.row(a) = x.row(b) + 1e-5 * (x.row(a) - x.row(b));
    const auto [value, gradient, scale] =
        fd::detail::PotentialEnergy(mesh, std::vector<bool>(mesh.size(), true))(x);
    CHECK(value > std::log(std::numeric_limits<double>::max()));
    CHECK(std::isfinite(value + gradient.sum()));
}

TEST_CASE("passive stabilisation lowers its energy and keeps the normal velocity") {
    const fd::TriangleMesh mesh = fd::ellipsoid({1.5, 1, 0.8}, 2, fd::Geometry::flat);
    const fd::Vectors fluid = mesh.positions().cwiseAbs2();
    const fd::Vectors steered = fd::PassiveStabilization{}.steer(mesh, fluid);
    CHECK(support::largest(fd::dots(steered - fluid, mesh.normals())) < 1e-13);
    CHECK(fd::detail::KineticEnergy(mesh)(steered).value <
          fd::detail::KineticEnergy(mesh)(fluid).value / 4);
}

TEST_CASE("active stabilisation mends triangles and stays on the surface") {
    const fd::TriangleMesh mesh = support::jittered_sphere(3, 0.3, 4).with(fd::Geometry::flat);
    fd::Upkeep upkeep{.steps = 99};
    CHECK(fd::ActiveStabilization{}(mesh, upkeep).positions() == mesh.positions());
    upkeep.steps = 100;
    const fd::TriangleMesh mended = fd::ActiveStabilization{}(mesh, upkeep);
    CHECK(fd::quality(mesh) < 0.5);
    CHECK(fd::quality(mended) > 0.7);
    CHECK(support::largest(mended.positions().rowwise().norm().array() - 1) < 2e-4);
}

TEST_CASE("a flip undoes a bad flip") {
    const fd::TriangleMesh sphere = fd::icosphere(2, fd::Geometry::flat);
    fd::MeshEditor editor(sphere);
    editor.flip(100, editor.ring(100)[0]);
    fd::Upkeep upkeep;
    CHECK(fd::quality(sphere.reconnected(editor.surface())) < 0.7);
    CHECK(fd::quality(fd::FlipEdges{}(sphere.reconnected(editor.surface()), upkeep)) ==
          near(fd::quality(sphere), 1e-12));
    CHECK(upkeep.reconnected);
}

TEST_CASE("the paper's edits keep a closed surface, five neighbours and each drop's volume") {
    for (const fd::TriangleMesh& curved : support::zoo()) {
        const fd::TriangleMesh mesh = curved.with(fd::Geometry::flat);
        fd::Upkeep upkeep{.origins = fd::origins_of(mesh)};
        const fd::TriangleMesh edited =
            fd::Maintenance{fd::AddNodes{}, fd::FlipEdges{}, fd::ActiveStabilization{},
                            fd::KeepVolume{}}(mesh, upkeep);
        support::check_closed_like(edited.surface(), mesh);
        CHECK(edited.size() > mesh.size());
        for (fd::Index i = 0; i < edited.size(); ++i) {
            REQUIRE(edited.topology().ring(i).size() >= 5);
        }
        CHECK(fd::drop_moments(edited).back().volume == near(upkeep.origins.back().volume, 1e-12));
        CHECK(fd::AddNodes{0}(mesh, upkeep).size() == mesh.size());
        CHECK_THROWS_AS(fd::AddNodes{.max_nodes = mesh.size()}(mesh, upkeep), fd::NodeLimitError);
    }
}
