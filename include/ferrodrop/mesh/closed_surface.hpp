/// The released path of mesh/starts/closed_surface.hpp.
#pragma once

#include "ferrodrop/mesh/starts/closed_surface.hpp"
