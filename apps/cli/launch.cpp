#include "cli/launch.hpp"

#include <algorithm>

#ifdef FERRODROP_MPI
#include "ferrodrop/simulation/spread/mpi_team.hpp"
#endif

#include "cli/task.hpp"
#include "jobs/team_run.hpp"

namespace driver {

#ifdef FERRODROP_MPI
bool same_on_all_ranks(const std::string& command) {
    const std::vector<ferrodrop::Packet> all =
        ferrodrop::mpi_team().exchange({command.begin(), command.end()});
    return std::ranges::count(all, all[0]) == std::ssize(all);
}
#endif

Launch::Launch([[maybe_unused]] RollCall& roll) {
#ifdef FERRODROP_MPI
    if (roll.outcome() != RollCall::Outcome::together) {
        return;
    }
    note_use_of_mpi();
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (const ferrodrop::Team world = ferrodrop::mpi_team();
        world.size > 1 && same_on_all_ranks(roll.command())) {
        team_ = world;
        roll.leave();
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
