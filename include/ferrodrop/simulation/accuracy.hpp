/// The released path of simulation/schemes/accuracy.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/accuracy.hpp"
