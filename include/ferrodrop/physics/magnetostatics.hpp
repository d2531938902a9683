/// The released path of physics/magnetic/magnetostatics.hpp.
#pragma once

#include "ferrodrop/physics/magnetic/magnetostatics.hpp"
