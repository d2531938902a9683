// The task of mpirun or srun that this process belongs to: the process itself, or a script above
// it.
#pragma once

#include <optional>
#include <string>

namespace driver {

// How many tasks the launcher has started, if it tells. Without a launcher it is 1.
std::optional<int> launched_processes();
// The number of this one among them, if the launcher tells.
std::optional<int> task_rank();
// The same for all tasks of one launch. It is empty if the launcher gives no name.
std::string launch_name();

// Whether the launcher started this very process, so that no script waits for it. It is true where
// the system does not tell.
bool is_whole_task();

// MPI can start only once in a task, however many programs its script runs.
bool task_has_used_mpi();
void note_use_of_mpi();

}  // namespace driver
