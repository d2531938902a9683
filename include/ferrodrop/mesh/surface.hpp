/// The released path of mesh/starts/surface.hpp.
#pragma once

#include "ferrodrop/mesh/starts/surface.hpp"
