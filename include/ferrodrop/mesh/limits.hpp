/// The released path of mesh/editing/limits.hpp.
#pragma once

#include "ferrodrop/mesh/editing/limits.hpp"
