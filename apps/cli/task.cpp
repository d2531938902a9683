#include "cli/task.hpp"

#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>
#include <unistd.h>
#include <vector>

namespace driver {
namespace {

struct Launcher {
    const char* rank;
    const char* size;
};

// Open MPI, MPICH and its kin, srun, and plain PMIx, which tells no count.
constexpr std::array<Launcher, 4> launchers{{{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                             {"PMI_RANK", "PMI_SIZE"},
                                             {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
                                             {"PMIX_RANK", "PMIX_RANK"}}};

const Launcher* present_launcher() {
    for (const Launcher& launcher : launchers) {
        if (std::getenv(launcher.size) != nullptr) {
            return &launcher;
        }
    }
    return nullptr;
}

// Empty if the system has no such file, or the process is another user's.
std::string process_file(const std::string& process, const char* name) {
    std::ostringstream content;
    content << std::ifstream("/proc/" + process + "/" + name).rdbuf();
    return content.str();
}

// Field `number` of /proc/PID/stat, as proc(5) counts them. The second may hold any character.
std::string status_field(const std::string& process, std::size_t number) {
    const std::string line = process_file(process, "stat");
    std::istringstream rest(line.substr(line.rfind(')') + 1));
    const std::vector<std::string> fields(std::istream_iterator<std::string>(rest), {});
    return number - 3 < fields.size() ? fields[number - 3] : "";
}

// The eldest ancestor that has the launcher's variable, which is the one that it started.
std::string first_process() {
    constexpr std::size_t parent_field = 4;
    const Launcher* const launcher = present_launcher();
    std::string process = std::to_string(::getpid());
    while (launcher != nullptr) {
        const std::string parent = status_field(process, parent_field);
        if (('\0' + process_file(parent, "environ"))
                .find('\0' + std::string(launcher->size) + '=') == std::string::npos) {
            break;
        }
        process = parent;
    }
    return process;
}

// A process's number comes again, but not with the same time of start.
std::filesystem::path mark_of_mpi() {
    constexpr std::size_t start_field = 22;
    const std::string process = first_process();
    std::error_code absent;
    return std::filesystem::temp_directory_path(absent) /
           (".ferrodrop-mpi-" + process + "-" + status_field(process, start_field));
}

}  // namespace

std::optional<int> launched_processes() {
    const Launcher* const launcher = present_launcher();
    if (launcher == &launchers.back()) {
        return std::nullopt;
    }
    return launcher != nullptr ? std::atoi(std::getenv(launcher->size)) : 1;
}

std::optional<int> task_rank() {
    const Launcher* const launcher = present_launcher();
    const char* const rank = launcher != nullptr ? std::getenv(launcher->rank) : nullptr;
    return rank != nullptr ? std::optional(std::atoi(rank)) : std::nullopt;
}

std::string launch_name() {
    std::string name;
    for (const char* variable : {"PMIX_NAMESPACE", "SLURM_JOB_ID"}) {
        const char* const value = std::getenv(variable);
        name += value != nullptr ? value : "";
    }
    return name;
}

bool is_whole_task() {
    return first_process() == std::to_string(::getpid());
}

bool task_has_used_mpi() {
    std::error_code unknown;
    return std::filesystem::exists(mark_of_mpi(), unknown);
}

void note_use_of_mpi() {
    if (!is_whole_task()) {
        const std::ofstream mark(mark_of_mpi());
    }
}

}  // namespace driver
