/// The released path of simulation/spread/mpi_team.hpp.
#pragma once

#include "ferrodrop/simulation/spread/mpi_team.hpp"
