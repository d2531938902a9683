// One case of a sweep in a process of its own, so that its crash ends nothing else.
#pragma once

#include <optional>
#include <string_view>
#include <sys/types.h>

#include "cli/sweep_grid.hpp"

namespace driver {

// A case's messages go to this file in its folder. If it fails, the last line opens with this.
inline constexpr std::string_view case_log = "log.txt";
inline constexpr std::string_view case_error = "ferrodrop: error: ";
// The exit status of a case that stopped on request, at a checkpoint.
inline constexpr int case_interrupted = 3;

// The sweep's own process must start no OpenMP threads: they would not survive the fork.
class CaseProcess {
public:
    CaseProcess(const SweepCase& one, int threads);
    CaseProcess(const CaseProcess&) = delete;
    CaseProcess& operator=(const CaseProcess&) = delete;
    // Stops a case that still runs, and waits for it.
    ~CaseProcess();

    // The status from waitpid, once it has ended.
    std::optional<int> ended();
    void interrupt() const;

private:
    pid_t id_;
    std::optional<int> status_;
};

}  // namespace driver
