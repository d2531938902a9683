/// The released path of mesh/triangles/triangle_mesh.hpp.
#pragma once

#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
