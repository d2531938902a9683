// The subcommand that runs a grid of runs, as processes.
#pragma once

#include "settings/command.hpp"

namespace driver {

Command sweep_command();

}  // namespace driver
