// The shape that a run starts from, centred and with unit radius, or its copies as [[drop]] tables
// place them.
#pragma once

#include <functional>

#include "ferrodrop/mesh/spectral_mesh.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

#include "run_settings.hpp"

namespace driver {

using Prepare = std::function<ferrodrop::TriangleMesh(const ferrodrop::TriangleMesh&)>;

// `prepare` is the scheme's. It comes before the scaling, since the volume depends on it.
ferrodrop::TriangleMesh triangle_start(const RunSettings& settings, const Prepare& prepare);
ferrodrop::SpectralMesh spectral_start(const RunSettings& settings);

}  // namespace driver
