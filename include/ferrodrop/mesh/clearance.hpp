/// The released path of mesh/gaps/clearance.hpp.
#pragma once

#include "ferrodrop/mesh/gaps/clearance.hpp"
