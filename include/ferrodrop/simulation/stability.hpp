/// The released path of simulation/one_drop/stability.hpp.
#pragma once

#include "ferrodrop/simulation/one_drop/stability.hpp"
