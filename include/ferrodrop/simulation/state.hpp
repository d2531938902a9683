/// The released path of simulation/loop/state.hpp.
#pragma once

#include "ferrodrop/simulation/loop/state.hpp"
