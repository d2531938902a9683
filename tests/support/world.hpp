// The ranks of a test that runs under mpirun.
#pragma once

#include "ferrodrop/simulation/spread/mpi_team.hpp"

namespace support {

// Starts MPI on the first call.
inline ferrodrop::Team world() {
    static const struct Started {
        Started() {
            int provided = 0;
            MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        }
        ~Started() { MPI_Finalize(); }
    } started;
    return ferrodrop::mpi_team();
}

}  // namespace support
