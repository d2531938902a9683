/// The released path of physics/flow/domain.hpp.
#pragma once

#include "ferrodrop/physics/flow/domain.hpp"
