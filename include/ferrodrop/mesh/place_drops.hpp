/// The released path of mesh/starts/place_drops.hpp.
#pragma once

#include "ferrodrop/mesh/starts/place_drops.hpp"
