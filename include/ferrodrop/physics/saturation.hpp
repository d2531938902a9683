/// The released path of physics/magnetic/saturation.hpp.
#pragma once

#include "ferrodrop/physics/magnetic/saturation.hpp"
