/// The released path of simulation/one_drop/steady_solver.hpp.
#pragma once

#include "ferrodrop/simulation/one_drop/steady_solver.hpp"
