// Axisymmetric surfaces, with their operators and their physics.
#define FERRODROP_UNIT FERRODROP_UNIT_RINGS

#include "ferrodrop/simulation/schemes/changing_drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

// It must follow the headers.
#include "instantiate.hpp"

namespace ferrodrop {
FERRODROP_PHYSICS_FOR(AxisymmetricMesh)
FERRODROP_WALLS_FOR(AxisymmetricMesh)
FERRODROP_CHANGES_FOR(AxisymmetricMesh)
}  // namespace ferrodrop
