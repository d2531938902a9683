/// The released path of simulation/schemes/near_walls.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/near_walls.hpp"
