#include "cli/launch.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#ifdef FERRODROP_MPI
#include "ferrodrop/simulation/mpi_team.hpp"
#endif

#include "jobs/team_run.hpp"

namespace driver {

// The variables are those of Open MPI, of MPICH and its kin, and of srun. PMIx tells no count.
std::optional<int> launched_processes() {
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
        if (const char* size = std::getenv(name)) {
            return std::atoi(size);
        }
    }
    return std::getenv("PMIX_RANK") != nullptr ? std::nullopt : std::optional(1);
}

Launch::Launch([[maybe_unused]] const std::vector<std::string>& words) {
#ifdef FERRODROP_MPI
    if (launched_processes() == 1) {
        return;
    }
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    std::string command = std::filesystem::current_path();
    for (const std::string& word : words) {
        command += '\n' + word;
    }
    const ferrodrop::Team world = ferrodrop::mpi_team();
    const std::vector<ferrodrop::Packet> all = world.exchange({command.begin(), command.end()});
    if (world.size > 1 && std::ranges::count(all, all[0]) == world.size) {
        team_ = world;
    } else {
        MPI_Finalize();
    }
#endif
}

Launch::~Launch() {
    if (team_ && team_->rank == 0) {
        dismiss(*team_);
    }
#ifdef FERRODROP_MPI
    if (team_) {
        MPI_Finalize();
    }
#endif
}

}  // namespace driver
