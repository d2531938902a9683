/// The released path of simulation/schemes/accurate_scheme.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
