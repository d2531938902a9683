#include "cli/roll_call.hpp"

#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <fcntl.h>
#include <thread>
#include <unistd.h>

#include "ferrodrop/io/strings.hpp"

#include "cli/task.hpp"
#include "cli/terminal.hpp"

namespace driver {
namespace {

// How long a task waits for a second one, in seconds. A script may have many commands of its own.
constexpr double patience_of_task = 10;
constexpr double patience_in_script = 2;

struct flock whole_file(int kind) {
    struct flock range{};
    range.l_type = static_cast<short>(kind);
    range.l_whence = SEEK_SET;
    return range;
}

}  // namespace

RollCall::RollCall(const std::vector<std::string>& words) {
    if (launched_processes() == 1) {
        return;
    }
    command_ = std::filesystem::current_path();
    for (const std::string& word : words) {
        command_ += '\n' + word;
    }
    const char* const variable = std::getenv("FERRODROP_TASKS");
    const std::string stated = variable != nullptr ? variable : "";
    if (!stated.empty() && stated != "together" && stated != "separate") {
        throw ferrodrop::InputError("FERRODROP_TASKS must be together or separate, but is " +
                                    ferrodrop::strings::cited(stated));
    }
    if (stated == "together" ? !task_has_used_mpi() : stated.empty() && !task_rank()) {
        outcome_ = Outcome::together;
    } else if (stated != "separate") {
        outcome_ = called();
    }
}

RollCall::Outcome RollCall::called() {
    const bool whole_task = is_whole_task();
    const bool may_join = !task_has_used_mpi();
    path_ = std::filesystem::absolute(
        ".ferrodrop-tasks-" + std::to_string(std::hash<std::string>{}(launch_name() + command_)));
    file_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (!lock(may_join ? F_RDLCK : F_WRLCK)) {
        if (errno == EAGAIN || errno == EACCES) {
            return Outcome::taken;
        }
        // The folder cannot be written to, or has no locks.
        return whole_task && may_join ? Outcome::together : Outcome::alone;
    }
    if (::lseek(file_, 0, SEEK_END) > 0) {
        return Outcome::taken;
    }
    // A task that cannot join waits too, or a short command would end before the others saw it.
    const double patience = whole_task && may_join ? patience_of_task : patience_in_script;
    for (const Stopwatch waited; waited.seconds() < patience && !has_company();) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return lock(F_WRLCK) ? Outcome::alone : Outcome::together;
}

bool RollCall::lock(int kind, bool waiting) const {
    struct flock range = whole_file(kind);
    return ::fcntl(file_, waiting ? F_SETLKW : F_SETLK, &range) == 0;
}

bool RollCall::has_company() const {
    struct flock range = whole_file(F_WRLCK);
    return ::fcntl(file_, F_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

void RollCall::leave(int status) {
    if (file_ < 0) {
        return;
    }
    // Those that wait have the file open, and no later command may find the status.
    if (outcome_ != Outcome::taken && ::unlink(path_.c_str()) == 0 && outcome_ == Outcome::alone) {
        const char byte = static_cast<char>(status);
        [[maybe_unused]] const auto written = ::pwrite(file_, &byte, 1, 0);
    }
    ::close(file_);
    file_ = -1;
}

int RollCall::await_other() {
    char status = 1;
    return lock(F_RDLCK, true) && ::pread(file_, &status, 1, 0) == 1 ? status : 1;
}

int as_task(const std::vector<std::string>& words, const std::function<int(RollCall&)>& work) {
    RollCall roll(words);
    if (roll.outcome() == RollCall::Outcome::taken) {
        tell(std::string("warning: another task does this command alone, since ") +
             (task_has_used_mpi() ? "a task can share only one command with the others"
                                  : "it came far earlier; FERRODROP_TASKS=together makes it wait"));
        return roll.await_other();
    }
    const int status = work(roll);
    roll.leave(status);
    return status;
}

}  // namespace driver
