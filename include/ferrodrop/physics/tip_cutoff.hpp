/// The released path of physics/magnetic/tip_cutoff.hpp.
#pragma once

#include "ferrodrop/physics/magnetic/tip_cutoff.hpp"
