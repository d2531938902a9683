/// The released path of physics/magnetic/magnetisation.hpp.
#pragma once

#include "ferrodrop/physics/magnetic/magnetisation.hpp"
