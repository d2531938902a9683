// The processes that mpirun or srun has started, and messages of one number between them.
#pragma once

#include <optional>

namespace driver {

// MPI is started only under a launcher; otherwise this is the only rank.
class Ranks {
public:
    // Throws ferrodrop::InputError under a launcher if the driver was built without MPI.
    Ranks();
    Ranks(const Ranks&) = delete;
    Ranks& operator=(const Ranks&) = delete;
    ~Ranks();

    int rank() const { return rank_; }
    int size() const { return size_; }

    struct Message {
        int sender;
        int number;
    };
    void send(int receiver, int number) const;
    // It does not wait, since MPI would wait by spinning on the core that a case needs.
    std::optional<Message> receive() const;

private:
    int rank_ = 0;
    int size_ = 1;
};

}  // namespace driver
