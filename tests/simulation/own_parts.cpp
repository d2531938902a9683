#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/mesh/editing/mesh_editor.hpp"

#include "support/checks.hpp"

namespace {

// Every node of this spheroid's tips is past the default cut-off.
fd::TriangleMesh pointed() {
    return fd::normalized(fd::ellipsoid({1, 1, 8}, 3));
}

struct AddSmallDrop {
    fd::TriangleMesh operator()(const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) const {
        return upkeep.steps == 1 ? fd::place_drops({{mesh, {0, 0, 3}, 0.5}, {mesh}}) : mesh;
    }
};

struct RemoveFirstDrop {
    fd::TriangleMesh operator()(const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) const {
        return upkeep.steps == 3 ? fd::normalized(fd::icosphere(2)) : mesh;
    }
};

struct SplitOneEdge {
    fd::TriangleMesh operator()(const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) const {
        fd::MeshEditor editor(mesh);
        const int other = editor.ring(0).front();
        const fd::Vec3 middle = (editor.point(0) + editor.point(other)) / 2;
        editor.split(0, other, fd::point_on_surface(mesh, middle, 0));
        upkeep.reconnected = true;
        return mesh.reconnected(editor.surface());
    }
};

// The field that a sphere would have.
struct AsInASphere {
    template <fd::Mesh M, fd::LinearSolver Solver, fd::Summation Sum>
    fd::SurfaceField operator()(const fd::MagneticProblem<M, Solver, Sum>& problem) const {
        const fd::Scalars share = 3 / (problem.susceptibility.array() + 3);
        return {share.asDiagonal() * problem.applied.normal,
                share.asDiagonal() * problem.applied.tangential};
    }
};

}  // namespace

TEST_CASE("a memo keeps values of one type apart") {
    const fd::Memo memo;
    int builds = 0;
    const auto first = [&] { return std::vector{++builds}; };
    CHECK(memo.get(first) == std::vector{1});
    CHECK(memo.get([] { return std::vector{7}; }) == std::vector{7});
    CHECK(memo.get(first) == std::vector{1});
    static_assert(!fd::MemoBuilder<std::function<int()>> && !fd::MemoBuilder<int (*)()>);
}

TEST_CASE("the cut-off acts wherever it stands in a model") {
    const fd::Model bare{fd::StokesFlow{1}, fd::SurfaceTension{}};
    const fd::MagneticLoad field{30, 8, fd::ConstantField{}};
    const fd::Solution after = bare.with(field, fd::TipCutoff{}).solve(pointed());
    CHECK(after.at_cutoff);
    CHECK(after.load != bare.with(field).solve(pointed()).load);
    CHECK(after.load == bare.with(fd::TipCutoff{}).with(field).solve(pointed()).load);
}

TEST_CASE("the parts of a simulation share one cut-off, or are refused") {
    const auto load = [](double tip, double edge, double stop) {
        const fd::Model model{fd::StokesFlow{1}, fd::MagneticLoad{30, 8, fd::ConstantField{}},
                              fd::TipCutoff{tip}};
        const fd::Maintenance upkeep{fd::Remesh{.min_edge = edge}, fd::StopAtContact{stop}};
        return fd::Simulation{pointed(), model, fd::Euler{}, upkeep}.now().solution.load;
    };
    const double usual = fd::default_min_edge;
    CHECK(load(usual, 0.05, usual) == load(0.05, 0.05, 0.05));
    CHECK(load(0.05, usual, 0.06) == load(0.05, 0.05, 0.05));
    CHECK_REFUSED(load(0.01, 0.05, usual), "min_edge of 0.01 and another of 0.05", fd::InputError);
    CHECK_REFUSED(load(usual, usual, 0.01), "min_edge of 0.01", fd::InputError);
}

TEST_CASE("drops that a policy adds or removes keep their own volumes") {
    fd::Simulation drop{fd::normalized(fd::icosphere(2)),
                        fd::Model{fd::StokesFlow{1}, fd::SurfaceTension{}}, fd::Euler{},
                        fd::Maintenance{AddSmallDrop{}, RemoveFirstDrop{}, fd::KeepVolume{}}};
    drop.step();
    drop.step();
    CHECK(fd::drop_moments(drop.now().mesh).at(0).radius() == near(0.5, 1e-9));
    CHECK(fd::drop_moments(drop.now().mesh).at(1).radius() == near(1, 1e-9));
    drop.step();
    drop.step();
    CHECK(fd::moments(drop.now().mesh).radius() == near(1, 1e-9));
}

TEST_CASE("a remeshing policy and a magnetostatic method need only public names") {
    fd::Upkeep upkeep;
    const fd::TriangleMesh finer = SplitOneEdge{}(fd::icosphere(2), upkeep);
    REQUIRE(finer.size() == 163);
    CHECK(finer.positions().row(162).norm() == near(1, 1e-4));

    const fd::TriangleMesh sphere = fd::icosphere(3);
    const fd::Table exact =
        fd::Magnetostatics{AsInASphere{}}.solve(sphere, 10, fd::ConstantField{}).normal;
    CHECK(fd::Magnetostatics{}.solve(sphere, 10, fd::ConstantField{}).normal.isApprox(exact, 1e-3));
}
