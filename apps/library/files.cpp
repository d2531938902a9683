// Readers, checkpoints and fits.
#define FERRODROP_UNIT FERRODROP_UNIT_FILES

#include "ferrodrop/fitting/fit_drop.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/io/read_magnetisation.hpp"
#include "ferrodrop/io/read_measurements.hpp"
#include "ferrodrop/io/read_mesh.hpp"
#include "ferrodrop/io/read_profile.hpp"

// It must follow the headers.
#include "instantiate.hpp"

namespace ferrodrop {
FERRODROP_CHECKPOINTS_FOR(TriangleMesh)
FERRODROP_CHECKPOINTS_FOR(SpectralMesh)
FERRODROP_CHECKPOINTS_FOR(Several<SpectralMesh>)
FERRODROP_CHECKPOINTS_FOR(AxisymmetricMesh)
}  // namespace ferrodrop
