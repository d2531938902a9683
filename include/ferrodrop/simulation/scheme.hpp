/// The released path of simulation/schemes/scheme.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/scheme.hpp"
