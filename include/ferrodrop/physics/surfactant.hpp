/// The released path of physics/carried/surfactant.hpp.
#pragma once

#include "ferrodrop/physics/carried/surfactant.hpp"
