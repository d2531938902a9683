/// The released path of physics/carried/leaky_dielectric.hpp.
#pragma once

#include "ferrodrop/physics/carried/leaky_dielectric.hpp"
