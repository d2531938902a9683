/// The released path of mesh/spectral/spectral_conversion.hpp.
#pragma once

#include "ferrodrop/mesh/spectral/spectral_conversion.hpp"
