/// The released path of physics/magnetic/applied_field.hpp.
#pragma once

#include "ferrodrop/physics/magnetic/applied_field.hpp"
