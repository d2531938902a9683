/// The released path of mesh/spectral/spectral_mesh.hpp.
#pragma once

#include "ferrodrop/mesh/spectral/spectral_mesh.hpp"
