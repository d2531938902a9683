// The subcommand that runs a grid of runs, as processes.
#pragma once

#include "settings/command.hpp"

namespace driver {

// `words` are those of the command line, by which the tasks of a launcher find each other.
Command sweep_command(const std::vector<std::string>& words);

}  // namespace driver
