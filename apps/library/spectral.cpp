// Spectral surfaces and equilibria.
#include "ferrodrop/ferrodrop.hpp"

// clang-format off
#include "library/define.hpp"
// clang-format on

#include "ferrodrop/simulation/stability.hpp"
