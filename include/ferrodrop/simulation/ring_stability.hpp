/// The released path of simulation/one_drop/ring_stability.hpp.
#pragma once

#include "ferrodrop/simulation/one_drop/ring_stability.hpp"
