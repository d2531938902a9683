// The sums, the operators and the physics on triangles.
#define FERRODROP_UNIT FERRODROP_UNIT_TRIANGLES

#include "ferrodrop/operators/algebra/block_layer.hpp"
#include "ferrodrop/operators/potential.hpp"
#include "ferrodrop/operators/triangles/shared_sum.hpp"
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/schemes/changing_drops.hpp"
#include "ferrodrop/simulation/schemes/near_walls.hpp"

// It must follow the headers.
#include "instantiate.hpp"

namespace ferrodrop {
#ifdef __clang__
FERRODROP_EXPORTED_CLASSES
FERRODROP_EXPORTED_FLOW
#endif
FERRODROP_PHYSICS_FOR(TriangleMesh)
FERRODROP_WALLS_FOR(TriangleMesh)
FERRODROP_CHANGES_FOR(TriangleMesh)
}  // namespace ferrodrop
