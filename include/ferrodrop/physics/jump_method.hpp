/// The released path of physics/magnetic/jump_method.hpp.
#pragma once

#include "ferrodrop/physics/magnetic/jump_method.hpp"
