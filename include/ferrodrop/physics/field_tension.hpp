/// The released path of physics/loads/field_tension.hpp.
#pragma once

#include "ferrodrop/physics/loads/field_tension.hpp"
