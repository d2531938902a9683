// The headers that follow this one give their definitions and instances to the library. Those that
// came before only declare theirs, so each unit first includes what belongs to other units.
#pragma once

#include "ferrodrop/core/linkage.hpp"

#undef FERRODROP_DEFINITIONS
#define FERRODROP_DEFINITIONS 1
#undef FERRODROP_INSTANCE
#define FERRODROP_INSTANCE template
