/// The released path of simulation/schemes/changing_drops.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/changing_drops.hpp"
