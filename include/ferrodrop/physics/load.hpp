/// The released path of physics/loads/load.hpp.
#pragma once

#include "ferrodrop/physics/loads/load.hpp"
