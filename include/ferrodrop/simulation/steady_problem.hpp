/// The released path of simulation/one_drop/steady_problem.hpp.
#pragma once

#include "ferrodrop/simulation/one_drop/steady_problem.hpp"
