/// The released path of simulation/spread/spread.hpp.
#pragma once

#include "ferrodrop/simulation/spread/spread.hpp"
