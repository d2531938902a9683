/// The released path of fitting/elongation.hpp.
#pragma once

#include "ferrodrop/fitting/elongation.hpp"
