/// The released path of physics/magnetic/magnetic_load.hpp.
#pragma once

#include "ferrodrop/physics/magnetic/magnetic_load.hpp"
