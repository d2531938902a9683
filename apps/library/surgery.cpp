// Drops that split, merge and repel each other.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/simulation/axisymmetric_scheme.hpp"

// clang-format off
#include "library/define.hpp"
// clang-format on

#include "ferrodrop/simulation/changing_drops.hpp"
