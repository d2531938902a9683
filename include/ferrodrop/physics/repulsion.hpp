/// The released path of physics/loads/repulsion.hpp.
#pragma once

#include "ferrodrop/physics/loads/repulsion.hpp"
