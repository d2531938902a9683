#include "cli/case_process.hpp"

#include <cerrno>
#include <fcntl.h>
#include <iostream>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "ferrodrop/core/errors.hpp"

#include "cli/terminal.hpp"
#include "jobs/commands.hpp"

namespace driver {
namespace {

int run_case(const SweepCase& one, int threads) try {
    std::error_code unwritable;
    std::filesystem::create_directories(one.folder, unwritable);
    const int log = ::open((one.folder / case_log).c_str(), O_WRONLY | O_CREAT | O_APPEND, 0666);
    if (log < 0 || ::dup2(log, STDOUT_FILENO) < 0 || ::dup2(log, STDERR_FILENO) < 0) {
        return 1;
    }
    Options limit;
    limit.set("threads", {{std::to_string(threads)}, "--threads"});
    const Command command = run_command();
    Terminal terminal;
    prepared(command, limit, terminal);
    // A run that cannot go on throws.
    return command.execute(one.options, terminal) == 0 ? 0 : case_interrupted;
} catch (const std::bad_alloc&) {
    std::cerr << case_error << "out of memory; use fewer nodes or fewer jobs\n";
    return 1;
} catch (const std::exception& error) {
    std::cerr << case_error << error.what() << '\n';
    return 1;
}

}  // namespace

CaseProcess::CaseProcess(const SweepCase& one, int threads) {
    [[maybe_unused]] const pid_t sweep = ::getpid();
    id_ = ::fork();
    if (id_ < 0) {
        throw ferrodrop::RunError("cannot start a case: " + std::generic_category().message(errno));
    }
    if (id_ == 0) {
#ifdef __linux__
        // If the sweep is killed, its cases save their state and end.
        if (::prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 && ::getppid() != sweep) {
            interrupt_requested = 1;
        }
#endif
        ::_exit(run_case(one, threads));
    }
}

CaseProcess::~CaseProcess() {
    if (!status_) {
        interrupt();
        ::waitpid(id_, nullptr, 0);
    }
}

std::optional<int> CaseProcess::ended() {
    if (int status = 0; !status_ && ::waitpid(id_, &status, WNOHANG) == id_) {
        status_ = status;
    }
    return status_;
}

void CaseProcess::interrupt() const {
    if (!status_) {
        ::kill(id_, SIGTERM);
    }
}

}  // namespace driver
