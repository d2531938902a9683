// The processes that mpirun or srun has started, and messages of one number between them.
#pragma once

#include <optional>
#include <sys/types.h>

#include "cli/roll_call.hpp"

namespace driver {

// This is the only rank unless all tasks of a launcher have the same command. Some fabrics abort a
// process that forks after MPI_Init, and a sweep forks for each case. So MPI lives in a courier, a
// child that passes the messages on.
class Ranks {
public:
    // Throws ferrodrop::InputError if a launcher has started several processes that MPI cannot
    // join.
    explicit Ranks(RollCall& roll);
    Ranks(const Ranks&) = delete;
    Ranks& operator=(const Ranks&) = delete;
    ~Ranks();

    int rank() const { return rank_; }
    int size() const { return size_; }

    struct Message {
        // The other rank.
        int rank;
        int number;
    };
    void send(int receiver, int number) const;
    // It does not wait.
    std::optional<Message> receive() const;

private:
    void dismiss_courier() const;

    int rank_ = 0;
    int size_ = 1;
    pid_t courier_ = 0;
    int socket_ = -1;
};

}  // namespace driver
