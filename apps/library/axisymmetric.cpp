// Axisymmetric surfaces.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/physics/probe.hpp"

// clang-format off
#include "library/define.hpp"
// clang-format on

#include "ferrodrop/simulation/ring_stability.hpp"
