/// The released path of mesh/axisymmetric/axisymmetric_surgery.hpp.
#pragma once

#include "ferrodrop/mesh/axisymmetric/axisymmetric_surgery.hpp"
