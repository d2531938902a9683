/// The released path of physics/loads/buoyancy.hpp.
#pragma once

#include "ferrodrop/physics/loads/buoyancy.hpp"
