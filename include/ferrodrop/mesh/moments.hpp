/// The released path of mesh/common/moments.hpp.
#pragma once

#include "ferrodrop/mesh/common/moments.hpp"
