// The jobs that go from options to a folder of results. They know nothing of the command line.
#pragma once

#include "settings/command.hpp"

namespace driver {

Command run_command();
Command equilibrium_command();
Command fit_command();

}  // namespace driver
