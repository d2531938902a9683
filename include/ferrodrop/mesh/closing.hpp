/// The released path of mesh/gaps/closing.hpp.
#pragma once

#include "ferrodrop/mesh/gaps/closing.hpp"
