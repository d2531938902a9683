/// The released path of mesh/starts/shapes.hpp.
#pragma once

#include "ferrodrop/mesh/starts/shapes.hpp"
