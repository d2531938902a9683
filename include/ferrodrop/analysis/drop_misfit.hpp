/// The released path of fitting/drop_misfit.hpp.
#pragma once

#include "ferrodrop/fitting/drop_misfit.hpp"
