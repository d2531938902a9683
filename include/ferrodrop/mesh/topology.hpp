/// The released path of mesh/triangles/topology.hpp.
#pragma once

#include "ferrodrop/mesh/triangles/topology.hpp"
