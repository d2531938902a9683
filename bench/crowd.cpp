// One step of a sheared emulsion of N drops (default 100), alone or shared among the ranks of
// mpirun. It prints the seconds of the step, its solves, the seconds of work on all ranks and on
// the busiest, the MB that the busiest sends, the largest peak memory in MB, and the nodes that are
// copies over those that are not. bench/ranks compares them.
#include <cstdio>
#include <ctime>
#include <string>
#include <sys/resource.h>

#include "ferrodrop/emulsion.hpp"
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"
#include "ferrodrop/simulation/spread/mpi_team.hpp"
#include "ferrodrop/simulation/spread/shared_drops.hpp"

#include "timing.hpp"

namespace {

namespace fd = ferrodrop;

double cpu_seconds() {
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

// The time in messages does not count as work, so more ranks than cores can be measured.
struct Traffic {
    double seconds = 0, bytes = 0;

    fd::Team counting(const fd::Team& plain) {
        fd::Team team = plain;
        team.exchange = [this, plain](fd::Packet own) {
            bytes += 8.0 * (plain.size - 1) * static_cast<double>(own.size());
            return timed([&] { return plain.exchange(std::move(own)); });
        };
        team.deliver = [this, plain](std::vector<fd::Packet> own) {
            for (int to = 0; to < plain.size; ++to) {
                bytes += to == plain.rank ? 0 : 8.0 * static_cast<double>(own[to].size());
            }
            return timed([&] { return plain.deliver(std::move(own)); });
        };
        return team;
    }

    template <std::invocable Send>
    std::vector<fd::Packet> timed(const Send& send) {
        const double start = cpu_seconds();
        std::vector<fd::Packet> received = send();
        seconds += cpu_seconds() - start;
        return received;
    }
};

fd::TriangleMesh emulsion(const fd::Team& team, const fd::PeriodicCell& cell, int count) {
    const fd::TriangleMesh ball = fd::icosphere(3);
    const std::vector<fd::Vec3> centres = fd::random_centres(cell.size, count);
    const auto place = [&](int d) { return fd::Placement{ball, centres[d]}; };
    return fd::share_drops({team}, count, place, cell.lattice(0));
}

void measure(const fd::Team& world, int count) {
    Traffic traffic;
    fd::PeriodicCell cell = fd::PeriodicCell::cube(0.35, count);
    cell.shear = 0.2;
    const fd::AccurateScheme scheme{.max_nodes = 100'000'000};
    fd::Simulation run{emulsion(traffic.counting(world), cell, count),
                       scheme.model({}, fd::ConstantField{}).with(fd::Repulsion{}).in(cell),
                       scheme.integrator(), scheme.maintenance()};
    traffic = {};
    const double start = cpu_seconds();
    const fd::Index before = run.now().evaluations;
    const double seconds = bench::seconds_of([&] { run.step(); });
    const double work = cpu_seconds() - start - traffic.seconds;
    rusage used{};
    getrusage(RUSAGE_SELF, &used);
    const auto own = static_cast<double>(counted_nodes(run.now().mesh));
    const fd::Packet sums = world.totals({work, own, static_cast<double>(run.now().mesh.size())});
    const fd::Packet most{world.largest(work), world.largest(traffic.bytes),
                          world.largest(static_cast<double>(used.ru_maxrss))};
    if (world.rank == 0) {
        std::printf("%.3f %ld %.3f %.3f %.1f %.0f %.2f\n", seconds,
                    static_cast<long>(run.now().evaluations - before), sums[0], most[0],
                    most[1] / 1e6, most[2] / 1024, sums[2] / sums[1] - 1);
    }
}

}  // namespace

int main(int argc, char** argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    measure(fd::mpi_team(), argc > 1 ? std::stoi(argv[1]) : 100);
    MPI_Finalize();
}
