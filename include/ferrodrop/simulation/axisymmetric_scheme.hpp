/// The released path of simulation/schemes/axisymmetric_scheme.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"
