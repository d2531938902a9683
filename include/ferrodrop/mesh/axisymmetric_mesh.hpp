/// The released path of mesh/axisymmetric/axisymmetric_mesh.hpp.
#pragma once

#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"
