// Finds out, without MPI, whether the other tasks of a launch have the same command. MPI cannot be
// asked: it starts once in a task, and waits for tasks that may never come.
//
// A task holds a shared lock on a file that is named after its command, and looks for other
// holders. If none comes in time it makes the lock exclusive, which fails if one just has. So no
// task waits in MPI for one that has gone on alone.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace driver {

class RollCall {
public:
    enum class Outcome {
        // This process does the command, and needs no MPI.
        alone,
        // All tasks start MPI.
        together,
        // Another task has the same command, and does it alone.
        taken
    };

    // Throws ferrodrop::InputError for an unknown value of FERRODROP_TASKS.
    explicit RollCall(const std::vector<std::string>& words);
    RollCall(const RollCall&) = delete;
    RollCall& operator=(const RollCall&) = delete;
    ~RollCall() { leave(); }

    Outcome outcome() const { return outcome_; }
    // The words and the working folder.
    const std::string& command() const { return command_; }

    // Once MPI has started, or the command has ended with this exit status.
    void leave(int status = 1);
    // Waits for the task that has taken the command, and gives its exit status.
    int await_other();

private:
    Outcome called();
    bool lock(int kind, bool waiting = false) const;
    bool has_company() const;

    std::string command_;
    std::filesystem::path path_;
    int file_ = -1;
    Outcome outcome_ = Outcome::alone;
};

// Does `work`, unless another task has taken the command. Returns the exit status.
int as_task(const std::vector<std::string>& words, const std::function<int(RollCall&)>& work);

}  // namespace driver
