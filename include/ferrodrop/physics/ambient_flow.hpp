/// The released path of physics/flow/ambient_flow.hpp.
#pragma once

#include "ferrodrop/physics/flow/ambient_flow.hpp"
