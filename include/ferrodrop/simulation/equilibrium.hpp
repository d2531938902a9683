/// The released path of simulation/one_drop/equilibrium.hpp.
#pragma once

#include "ferrodrop/simulation/one_drop/equilibrium.hpp"
