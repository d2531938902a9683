/// The released path of physics/carried/carried_field.hpp.
#pragma once

#include "ferrodrop/physics/carried/carried_field.hpp"
