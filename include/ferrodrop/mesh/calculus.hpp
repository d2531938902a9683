/// The released path of mesh/common/calculus.hpp.
#pragma once

#include "ferrodrop/mesh/common/calculus.hpp"
