// The efficiency of DistributedSum: the time on one rank, over the ranks times the time on all.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <thread>

#include "ferrodrop/field/uniform_fields.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/physics/flow/stokes_flow.hpp"
#include "ferrodrop/physics/loads/surface_tension.hpp"
#include "ferrodrop/physics/magnetic/magnetic_load.hpp"
#include "ferrodrop/physics/model.hpp"
#include "ferrodrop/summation/distributed_sum.hpp"

namespace {

namespace fd = ferrodrop;

// Makes the work that is to be timed, on the given ranks.
using Work = std::function<std::function<void()>(MPI_Comm)>;

double least_seconds(const std::function<void()>& work) {
    double least = HUGE_VAL;
    double total = 0;
    // A count that follows the clock must be the same on all ranks.
    for (int repeat = 0; repeat < 3 || total < 0.3; ++repeat) {
        const double start = MPI_Wtime();
        work();
        double seconds = MPI_Wtime() - start;
        MPI_Bcast(&seconds, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
        least = std::min(least, seconds);
        total += seconds;
    }
    return least;
}

// The other ranks sleep meanwhile: spinning would slow a rank that shares their core or cache.
double least_seconds_alone(const Work& work, int rank) {
    double least = HUGE_VAL;
    if (rank == 0) {
        const std::function<void()> alone = work(MPI_COMM_SELF);
        const double first = MPI_Wtime();
        for (int repeat = 0; repeat < 3 || MPI_Wtime() - first < 0.3; ++repeat) {
            const double start = MPI_Wtime();
            alone();
            least = std::min(least, MPI_Wtime() - start);
        }
    }
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return least;
}

void compare(const char* name, fd::Index nodes, const Work& work) {
    int rank = 0;
    int size = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    const double alone = least_seconds_alone(work, rank);
    const double together = least_seconds(work(MPI_COMM_WORLD));
    if (rank == 0) {
        std::printf("%-24s %7ld %10.2f %10.2f %9.0f %%\n", name, static_cast<long>(nodes),
                    1e3 * alone, 1e3 * together, 100 * alone / (size * together));
    }
}

Work one_sum(const fd::TriangleMesh& mesh, double tolerance) {
    return [=](MPI_Comm ranks) {
        const fd::Cloud cloud{mesh.positions(), mesh.normals()};
        return [&mesh, sum = fd::DistributedSum{ranks, tolerance}.prepare(
                           fd::Stresslet{}, cloud, cloud)] { sum(mesh.normals()); };
    };
}

// From node positions to the velocity, with the geometry, the skeletons and three solves.
Work one_velocity(const fd::TriangleMesh& mesh) {
    return [=](MPI_Comm ranks) {
        const fd::DistributedSum sum{ranks};
        const fd::Gmres solver{.tolerance = 1e-6};
        const fd::Model model{
            fd::StokesFlow{7.6, fd::WielandtDeflation{}, solver, sum}, fd::SurfaceTension{},
            fd::MagneticLoad{10, 10, fd::ConstantField{},
                             fd::Magnetostatics{fd::AdjointMethod{}, solver, sum}}};
        return [&mesh, model] { model.solve(mesh.moved(mesh.positions())); };
    };
}

}  // namespace

int main(int argc, char** argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (rank == 0) {
        std::printf("%-24s %7s %10s %10s %11s\n", "", "nodes", "one, ms", "all, ms", "efficiency");
    }
    for (const int level : {4, 5, 6}) {
        const fd::TriangleMesh sphere = fd::icosphere(level);
        const fd::TriangleMesh mesh =
            sphere.moved(sphere.positions() * fd::Vec3(0.8, 0.8, 1.5625).asDiagonal());
        compare("direct stresslet sum", mesh.size(), one_sum(mesh, 0));
        if (level > 4) {
            compare("fast stresslet sum", mesh.size(), one_sum(mesh, 1e-6));
        }
        compare("whole velocity", mesh.size(), one_velocity(mesh));
    }
    MPI_Finalize();
}
