// The subcommands, each in a source file of its own.
#pragma once

#include "options.hpp"

namespace driver {

Command run_command();
Command equilibrium_command();
Command fit_command();
Command sweep_command();

inline std::vector<Command> commands() {
    return {run_command(), equilibrium_command(), fit_command(), sweep_command()};
}

}  // namespace driver
