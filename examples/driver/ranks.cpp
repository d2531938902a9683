#include "ranks.hpp"

#include <cstdlib>
#include <string_view>

#ifdef FERRODROP_MPI
#include <mpi.h>
#endif

#include "ferrodrop/core/errors.hpp"

namespace driver {
namespace {

// The variables are those of Open MPI, of MPICH and its kin, and of srun.
bool is_one_of_several() {
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
        if (const char* size = std::getenv(name)) {
            return std::string_view(size) != "1";
        }
    }
    return std::getenv("PMIX_RANK") != nullptr;
}

}  // namespace

#ifdef FERRODROP_MPI

Ranks::Ranks() {
    if (is_one_of_several()) {
        MPI_Init(nullptr, nullptr);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &size_);
    }
}

Ranks::~Ranks() {
    if (is_one_of_several()) {
        MPI_Finalize();
    }
}

void Ranks::send(int receiver, int number) const {
    MPI_Send(&number, 1, MPI_INT, receiver, 0, MPI_COMM_WORLD);
}

std::optional<Ranks::Message> Ranks::receive() const {
    int arrived = 0;
    MPI_Status status;
    if (size_ > 1) {
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
    }
    if (arrived == 0) {
        return std::nullopt;
    }
    Message message{status.MPI_SOURCE, 0};
    MPI_Recv(&message.number, 1, MPI_INT, message.sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
}

#else

Ranks::Ranks() {
    if (is_one_of_several()) {
        throw ferrodrop::InputError(
            "this ferrodrop was built without MPI; install MPI and build "
            "it again, or run the sweep without a launcher");
    }
}

Ranks::~Ranks() = default;

void Ranks::send(int /*receiver*/, int /*number*/) const {}

std::optional<Ranks::Message> Ranks::receive() const {
    return std::nullopt;
}

#endif

}  // namespace driver
