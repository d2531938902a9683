/// The released path of simulation/schemes/spectral_scheme.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/spectral_scheme.hpp"
