// Whole steps of 200 drops, alone or spread over the ranks of mpirun. It prints the seconds of a
// step and the largest peak memory of a rank in MB; bench/ranks compares them.
#include <cstdio>
#include <sys/resource.h>

#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/simulation/spread/mpi_team.hpp"
#include "ferrodrop/simulation/spread/spread.hpp"

#include "timing.hpp"

namespace {

namespace fd = ferrodrop;

fd::TriangleMesh lattice() {
    const fd::TriangleMesh ball = fd::icosphere(3);
    std::vector<fd::Placement> placed;
    for (int k = 0; k < 200; ++k) {
        placed.push_back({ball, 4 * Eigen::Vector3i(k % 5, k / 5 % 5, k / 25).cast<double>()});
    }
    return fd::place_drops(placed);
}

// The first step also measures the stiffness, so the second is timed.
template <fd::Mesh M>
double step_seconds(fd::Simulation<M> run) {
    run.step();
    return bench::seconds_of([&] { run.step(); });
}

double step_seconds(const fd::Team& team) {
    const fd::AccurateScheme scheme{.max_nodes = 200'000};
    const auto model = scheme.model({.mu = 10, .bond = 3, .lambda = 4}, fd::ConstantField{});
    if (team.size == 1) {
        return step_seconds(
            fd::Simulation{lattice(), model, scheme.integrator(), scheme.maintenance()});
    }
    fd::SpreadMesh mesh(team, lattice());
    return step_seconds(fd::Simulation{std::move(mesh), fd::Spread{model}, scheme.integrator(),
                                       fd::Spread{scheme.maintenance()}});
}

}  // namespace

int main(int argc, char** argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const fd::Team team = fd::mpi_team();
    const double seconds = step_seconds(team);
    rusage used{};
    getrusage(RUSAGE_SELF, &used);
    const std::vector<fd::Packet> peaks = team.exchange({static_cast<double>(used.ru_maxrss)});
    if (team.rank == 0) {
        std::printf("%.3f %.0f\n", seconds, std::ranges::max(peaks)[0] / 1024);
    }
    MPI_Finalize();
}
