/// The released path of mesh/gaps/gaps.hpp.
#pragma once

#include "ferrodrop/mesh/gaps/gaps.hpp"
