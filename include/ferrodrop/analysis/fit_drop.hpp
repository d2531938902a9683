/// The released path of fitting/fit_drop.hpp.
#pragma once

#include "ferrodrop/fitting/fit_drop.hpp"
