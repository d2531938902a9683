// What a simulation on triangles needs.
// clang-format off
#include "library/define.hpp"
// clang-format on

#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/physics/probe.hpp"
