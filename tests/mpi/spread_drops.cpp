// Runs under mpirun. Every rank makes the same checks against a run of its own.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/simulation/spread/spread.hpp"

#include "support/checks.hpp"
#include "support/world.hpp"

namespace {

using SpreadRun = fd::Simulation<fd::SpreadMesh>;

// Two pairs are close enough for the rule for narrow gaps.
fd::TriangleMesh row_of_drops() {
    const fd::TriangleMesh ball = fd::icosphere(2);
    return fd::place_drops(
        {{ball, {0, 0, 0}}, {ball, {2.4, 0, 0}}, {ball, {4.5, 0.3, 0}, 0.7}, {ball, {9, 0, 1}}});
}

const fd::AccurateScheme coarse{.split = 0.27};

// The first two drops have no viscous contrast, so on two ranks one has none at all.
auto model_of_row() {
    return coarse
        .model({.mu = {10, 4, 8, 6}, .bond = 6, .lambda = {1, 1, 3, 0.5}}, fd::ConstantField{})
        .with(fd::Buoyancy{{0.1, 0.2, -0.3, 0}});
}

template <fd::MaintenancePolicy<fd::TriangleMesh> Policy>
SpreadRun spread_row(const SpreadRun::Start& start, const Policy& policy) {
    return {start, fd::Spread{model_of_row()}, coarse.integrator(), fd::Spread{policy}};
}

}  // namespace

TEST_CASE("drops that are spread over ranks move as they do on one, and resume with their bits") {
    const fd::Team team = support::world();
    fd::Simulation alone{row_of_drops(), model_of_row(), coarse.integrator(), coarse.maintenance()};
    const fd::TriangleMesh drops = row_of_drops();
    const fd::AccurateScheme& scheme = coarse;
    const auto model = model_of_row();
    fd::Simulation crowd{fd::SpreadMesh(fd::mpi_team(), drops), fd::Spread{model},
                         scheme.integrator(), fd::Spread{scheme.maintenance()}};
    CHECK(crowd.now().solution.energy == near(alone.now().solution.energy, 1e-6));
    alone.run_until(1.5);
    crowd.run_until(1);
    const auto saved = fd::gathered_state(crowd.now());
    const std::string bytes = saved ? fd::encode_checkpoint(*saved) : "";
    const fd::Packet sent = team.exchange({bytes.begin(), bytes.end()})[0];
    const auto read =
        fd::decode_checkpoint<fd::TriangleMesh>(std::string(sent.begin(), sent.end()));
    SpreadRun again = spread_row(fd::Resume{fd::spread_state(team, read)}, coarse.maintenance());
    crowd.run_until(1.5);
    again.run_until(1.5);
    CHECK(again.now().mesh.positions() == crowd.now().mesh.positions());
    CHECK(crowd.now().mesh.size() > row_of_drops().size());
    const std::vector<fd::Moments> exact = drop_moments(alone.now().mesh);
    const std::vector<fd::Moments> found = drop_moments(crowd.now().mesh);
    for (std::size_t d = 0; d < exact.size(); ++d) {
        CHECK((found[d].centroid - exact[d].centroid).norm() < 3e-4);
        CHECK((found[d].covariance - exact[d].covariance).norm() < 3e-4);
    }
}

TEST_CASE("an error on one rank reaches all of them with its type") {
    const fd::Team team = support::world();
    const auto last_fails = [&](const fd::TriangleMesh& mesh, fd::Upkeep& upkeep) {
        return upkeep.steps == 1 && team.rank == team.size - 1 ? throw fd::PinchOffError("a neck")
                                                               : mesh;
    };
    SpreadRun run = spread_row(fd::SpreadMesh(team, row_of_drops()), last_fails);
    CHECK_REFUSED(run.step(), "a neck", fd::PinchOffError);
    CHECK(run.now().time == 0);
}

TEST_CASE("a load and a policy that know of no ranks see all drops") {
    const auto towards_all = [](const fd::TriangleMesh& mesh, double /*time*/) -> fd::Scalars {
        return (fd::moments(mesh).centroid.x() - 3) * mesh.positions().col(0);
    };
    const auto centre_all = [](const fd::TriangleMesh& mesh, fd::Upkeep& /*upkeep*/) {
        return mesh.moved(mesh.positions().rowwise() -
                          fd::Vec3(0, 0, fd::moments(mesh).centroid.z()).transpose());
    };
    const auto model = model_of_row().with(towards_all);
    const auto policy = coarse.maintenance().with(centre_all);
    fd::Simulation alone{row_of_drops(), model, coarse.integrator(), policy};
    SpreadRun crowd{fd::SpreadMesh(support::world(), row_of_drops()), fd::Spread{model},
                    coarse.integrator(), fd::Spread{policy}};
    alone.run_until(0.2);
    crowd.run_until(0.2);
    REQUIRE(crowd.now().mesh.size() == alone.now().mesh.size());
    for (int d = 0; d < 4; ++d) {
        CHECK((drop_moments(crowd.now().mesh)[d].centroid -
               drop_moments(alone.now().mesh)[d].centroid)
                  .norm() < 1e-5);
    }
}
