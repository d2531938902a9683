/// The released path of physics/flow/plane_walls.hpp.
#pragma once

#include "ferrodrop/physics/flow/plane_walls.hpp"
