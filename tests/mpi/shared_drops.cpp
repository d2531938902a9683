// Runs under mpirun. Every rank holds a share of the drops, and checks it against a run of its own.
#include <filesystem>

#include "ferrodrop/emulsion.hpp"
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/io/shared/shared_checkpoint.hpp"
#include "ferrodrop/physics/carried/surfactant.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"

#include "support/checks.hpp"
#include "support/world.hpp"

namespace shared_drops {

const fd::AccurateScheme scheme{.split = 0};

fd::PeriodicCell cell() {
    return {{4.6, 12, 4.6}, 0.3};
}

fd::Placement place(int d) {
    static const std::vector<fd::Vec3> centres = fd::random_centres(cell().size, 12);
    return {fd::icosphere(2), centres[d]};
}

auto model() {
    return scheme.model({3, 2, 2}, fd::ConstantField{{0, 1, 0}})
        .with(fd::Repulsion{0.3, 1}, fd::Surfactant{0.1, 0.3, 2})
        .in(cell());
}

fd::Simulation<fd::TriangleMesh> run_from(const fd::Simulation<fd::TriangleMesh>::Start& start) {
    return {start, model(), scheme.integrator(), scheme.maintenance()};
}

TEST_CASE("an emulsion that is shared moves as it does on one rank, and resumes with its bits") {
    const fd::Team team = support::world();
    std::vector<fd::Placement> all(12, place(0));
    for (int d = 1; d < 12; ++d) {
        all[d] = place(d);
    }
    auto alone = run_from(fd::place_drops(all));
    const fd::TriangleMesh own = fd::share_drops({team, 0.3}, 12, place, cell().lattice(0));
    auto crowd = run_from(own);
    CHECK(counted_nodes(own) == 162 * 12 / team.size);
    alone.run_until(0.5);
    crowd.run_until(0.25);
    const auto file = std::filesystem::temp_directory_path() /
                      ("shared_drops_" + std::to_string(std::lround(team.largest(getpid()))));
    fd::write_shared_checkpoint(file, crowd.now());
    auto again = run_from(fd::Resume{fd::read_shared_checkpoint({team, 0.3}, file)});
    auto joined = run_from(fd::Resume{fd::read_checkpoint(file)});
    team.gather({});
    std::filesystem::remove(file);
    for (auto* run : {&crowd, &again, &joined}) {
        run->run_until(0.5);
    }
    CHECK((again.now().mesh.positions() == crowd.now().mesh.positions()));
    const auto stress = [](const fd::State<fd::TriangleMesh>& now) {
        return fd::bulk_stress(now.mesh, now.solution, 2).added;
    };
    const std::vector<fd::Moments> exact = drop_moments(alone.now().mesh);
    for (const auto* run : {&crowd, &joined}) {
        const fd::State<fd::TriangleMesh>& now = run->now();
        CHECK(now.solution.energy == near(alone.now().solution.energy, 1e-5));
        CHECK((stress(now) - stress(alone.now())).norm() < 1e-3 * stress(alone.now()).norm());
        const std::vector<fd::Moments> found = drop_moments(now.mesh);
        for (int d = 0; d < std::ssize(found); ++d) {
            CHECK((found[d].centroid - exact[now.mesh.drops().id(d)].centroid).norm() < 2e-4);
        }
    }
    const std::vector<fd::Gap> gaps = drop_gaps(alone.now().mesh);
    for (const auto& [id, gap] : fd::gaps_by_id(crowd.now().mesh)) {
        CHECK(gap.width == near(gaps.at(id).width, 2e-3));
    }
    CHECK_REFUSED(fd::encode_checkpoint(crowd.now()), "write_shared_checkpoint", fd::InputError);
}

TEST_CASE(
    "an error on one member ends the call that it is in on all, however deep the others are") {
    const fd::Team team = support::world();
    bool is_caught_within = false;
    const auto work = [&] {
        if (team.rank == team.size - 1) {
            throw fd::FrontError("a front");
        }
        try {
            team.together([&] { return team.total(1); });
        } catch (const fd::Error&) {
            is_caught_within = true;
        }
    };
    CHECK_REFUSED(team.together(work), "a front", fd::FrontError);
    CHECK(!is_caught_within);
    CHECK(team.total(1) == team.size);
}

TEST_CASE("a part that knows of no ranks is refused on a share") {
    const auto stirs = [](const fd::TriangleMesh& mesh, double /*time*/) -> fd::Scalars {
        return mesh.positions().col(0);
    };
    const fd::TriangleMesh own =
        fd::share_drops({support::world(), 0.3}, 12, place, cell().lattice(0));
    CHECK_REFUSED(fd::Simulation(own, model().with(stirs), scheme.integrator()), "knows_ranks",
                  fd::InputError);
}

}  // namespace shared_drops
