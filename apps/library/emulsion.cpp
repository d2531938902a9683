// Periodic cells, and drops that are shared among ranks.
#define FERRODROP_UNIT FERRODROP_UNIT_EMULSION

#include "ferrodrop/emulsion.hpp"

#include "ferrodrop/io/shared/shared_checkpoint.hpp"
#include "ferrodrop/io/shared/shared_vtu.hpp"
#include "ferrodrop/simulation/spread/plan.hpp"
