/// The released path of mesh/axisymmetric/axisymmetric_shapes.hpp.
#pragma once

#include "ferrodrop/mesh/axisymmetric/axisymmetric_shapes.hpp"
