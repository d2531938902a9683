// Flows between plane walls.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/axisymmetric_scheme.hpp"

// clang-format off
#include "library/define.hpp"
// clang-format on

#include "ferrodrop/simulation/near_walls.hpp"
