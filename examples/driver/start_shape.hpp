// The shape that a run starts from, centred and with unit radius, or its copies as [[drop]] tables
// place them.
#pragma once

#include "ferrodrop/mesh/spectral_mesh.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

#include "run_settings.hpp"

namespace driver {

ferrodrop::TriangleMesh triangle_start(const RunSettings& settings);
ferrodrop::SpectralMesh spectral_start(const RunSettings& settings);

}  // namespace driver
