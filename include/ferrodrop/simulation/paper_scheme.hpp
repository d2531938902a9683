/// The released path of simulation/schemes/paper_scheme.hpp.
#pragma once

#include "ferrodrop/simulation/schemes/paper_scheme.hpp"
