/// The released path of physics/flow/deflation.hpp.
#pragma once

#include "ferrodrop/physics/flow/deflation.hpp"
