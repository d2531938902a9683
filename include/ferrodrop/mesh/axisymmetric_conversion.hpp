/// The released path of mesh/axisymmetric/axisymmetric_conversion.hpp.
#pragma once

#include "ferrodrop/mesh/axisymmetric/axisymmetric_conversion.hpp"
