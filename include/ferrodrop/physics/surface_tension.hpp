/// The released path of physics/loads/surface_tension.hpp.
#pragma once

#include "ferrodrop/physics/loads/surface_tension.hpp"
