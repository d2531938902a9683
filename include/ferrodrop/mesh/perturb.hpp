/// The released path of mesh/starts/perturb.hpp.
#pragma once

#include "ferrodrop/mesh/starts/perturb.hpp"
