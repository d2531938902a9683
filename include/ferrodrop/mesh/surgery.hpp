/// The released path of mesh/common/surgery.hpp.
#pragma once

#include "ferrodrop/mesh/common/surgery.hpp"
