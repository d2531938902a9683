/// The released path of mesh/common/wall.hpp.
#pragma once

#include "ferrodrop/mesh/common/wall.hpp"
