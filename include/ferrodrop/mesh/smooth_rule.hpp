/// The released path of mesh/common/smooth_rule.hpp.
#pragma once

#include "ferrodrop/mesh/common/smooth_rule.hpp"
