/// The released path of mesh/gaps/self_intersection.hpp.
#pragma once

#include "ferrodrop/mesh/gaps/self_intersection.hpp"
