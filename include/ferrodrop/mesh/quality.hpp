/// The released path of mesh/editing/quality.hpp.
#pragma once

#include "ferrodrop/mesh/editing/quality.hpp"
