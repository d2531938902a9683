#include "cli/ranks.hpp"

#include <array>
#include <csignal>
#include <cstdlib>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef FERRODROP_MPI
#include <mpi.h>
#endif

#include "ferrodrop/core/errors.hpp"

#include "cli/launch.hpp"
#include "cli/task.hpp"
#include "cli/terminal.hpp"

namespace driver {
namespace {

using ferrodrop::strings::text;

// The receiver of the message that ends a courier.
constexpr int no_rank = -1;

void put_message(int socket, const Ranks::Message& message) {
    ::send(socket, &message, sizeof(message), MSG_NOSIGNAL);
}

bool has_message(int socket, int milliseconds) {
    pollfd waiting{socket, POLLIN, 0};
    return ::poll(&waiting, 1, milliseconds) > 0;
}

// Waits for one. There is none if the other side has ended.
std::optional<Ranks::Message> take_message(int socket) {
    Ranks::Message message{};
    const bool whole = ::recv(socket, &message, sizeof(message), MSG_WAITALL) == sizeof(message);
    return whole ? std::optional(message) : std::nullopt;
}

// It first reports the rank and the size. There is no rank if the commands differ.
[[noreturn]] void run_courier([[maybe_unused]] int socket,
                              [[maybe_unused]] const std::string& command) {
#ifdef FERRODROP_MPI
    // The sweep decides when to stop, and needs its messages until then.
    std::signal(SIGINT, SIG_IGN);
    std::signal(SIGTERM, SIG_IGN);
    const pid_t sweep = ::getppid();
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    Ranks::Message world{};
    MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world.number);
    world.rank = same_on_all_ranks(command) ? world.rank : no_rank;
    put_message(socket, world);
    while (::getppid() == sweep) {
        int arrived = 0;
        MPI_Status status;
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
        if (arrived != 0) {
            Ranks::Message message{status.MPI_SOURCE, 0};
            MPI_Recv(&message.number, 1, MPI_INT, message.rank, 0, MPI_COMM_WORLD,
                     MPI_STATUS_IGNORE);
            put_message(socket, message);
        }
        // MPI would wait by spinning on the core that a case needs.
        if (has_message(socket, 2)) {
            const std::optional<Ranks::Message> message = take_message(socket);
            if (!message) {
                break;
            }
            if (message->rank == no_rank) {
                MPI_Finalize();
                ::_exit(0);
            }
            MPI_Send(&message->number, 1, MPI_INT, message->rank, 0, MPI_COMM_WORLD);
        }
    }
#endif
    ::_exit(1);
}

[[noreturn]] void refuse_launcher(const std::string& fault) {
    const bool slurm = std::getenv("SLURM_STEP_NUM_TASKS") != nullptr;
    throw ferrodrop::InputError(
        fault +
        (slurm ? "; start the sweep with srun --mpi=pmix or --mpi=pmi2 (srun --mpi=list tells "
                 "which exist), or with mpirun in place of srun"
               : "; start the sweep with the mpirun of the MPI that ferrodrop was built with"));
}

}  // namespace

Ranks::Ranks(RollCall& roll) {
    if (roll.outcome() != RollCall::Outcome::together) {
        return;
    }
#ifndef FERRODROP_MPI
    throw ferrodrop::InputError(
        "this ferrodrop was built without MPI; install MPI and build "
        "it again, or run the sweep without a launcher");
#endif
    note_use_of_mpi();
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0 || (courier_ = ::fork()) < 0) {
        throw ferrodrop::RunError("cannot start a process for MPI");
    }
    if (courier_ == 0) {
        ::close(ends[0]);
        run_courier(ends[1], roll.command());
    }
    ::close(ends[1]);
    socket_ = ends[0];
    const std::optional<Message> world = take_message(socket_);
    const std::optional<int> launched = launched_processes();
    if (!world || world->number < launched.value_or(1)) {
        dismiss_courier();
        refuse_launcher(world ? text(*launched, " processes were started, but MPI sees only ",
                                     world->number, ", so each would run the whole sweep")
                              : "MPI could not start");
    }
    roll.leave();
    if (world->rank != no_rank) {
        rank_ = world->rank;
        size_ = world->number;
    }
}

Ranks::~Ranks() {
    if (socket_ >= 0) {
        dismiss_courier();
    }
}

void Ranks::dismiss_courier() const {
    put_message(socket_, {no_rank, 0});
    ::waitpid(courier_, nullptr, 0);
    ::close(socket_);
}

void Ranks::send(int receiver, int number) const {
    put_message(socket_, {receiver, number});
}

std::optional<Ranks::Message> Ranks::receive() const {
    if (socket_ < 0 || !has_message(socket_, 0)) {
        return std::nullopt;
    }
    const std::optional<Message> message = take_message(socket_);
    if (!message) {
        // No rank can be told. The cases see their parent go, and save their state.
        tell(text("error: rank ", rank_, " has lost MPI; repeat the command to go on"));
        ::_exit(1);
    }
    return message;
}

}  // namespace driver
