// Several drops, divided among MPI ranks: mpirun -np 2 spread_drops
#include <ferrodrop/ferrodrop.hpp>
#include <ferrodrop/simulation/spread/mpi_team.hpp>
#include <ferrodrop/simulation/spread/shared_drops.hpp>

#include "check.hpp"

namespace fd = ferrodrop;

// Every rank makes the same calls, and rank 0 reports.
bool simulate(const fd::Team& team) {
    const fd::AccurateScheme scheme;
    const auto model =
        scheme.model(fd::Fluid{.lambda = 1}, fd::ConstantField{}).with(fd::Buoyancy{0.1});
    const auto place = [](int k) { return fd::Placement{fd::icosphere(3), {10.0 * k, 0, 0}}; };
    fd::Simulation pair{fd::share_drops({team}, 2, place), model, scheme.integrator(),
                        scheme.maintenance()};
    pair.run_until(10);

    // Each settles at its own speed, plus that of the other's Stokeslet, up to terms in 1/10^3.
    const double force = 0.1 * 4 * fd::pi / 3;
    const double speed = force / (5 * fd::pi) + force / (8 * fd::pi * 10);
    const double fall = -drop_moments(pair.now().mesh)[0].centroid.z();
    return team.rank != 0 || agrees("speed", fall / 10, speed, 1e-3);
}

int main(int argc, char** argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const bool right = simulate(fd::mpi_team());
    MPI_Finalize();
    return right ? 0 : 1;
}
