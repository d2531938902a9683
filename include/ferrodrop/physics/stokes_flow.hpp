/// The released path of physics/flow/stokes_flow.hpp.
#pragma once

#include "ferrodrop/physics/flow/stokes_flow.hpp"
