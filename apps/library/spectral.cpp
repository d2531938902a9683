// Spectral surfaces, with their operators and their physics.
#define FERRODROP_UNIT FERRODROP_UNIT_SPECTRAL

#include "ferrodrop/simulation/schemes/spectral_drops.hpp"

// It must follow the headers.
#include "instantiate.hpp"

namespace ferrodrop {
FERRODROP_PHYSICS_FOR(SpectralMesh)
FERRODROP_PHYSICS_FOR(SpectralDrops)
FERRODROP_WALLS_FOR(SpectralDrops)
}  // namespace ferrodrop
