// The shape that a run starts from: centred and with unit radius, as its file has it, or in copies
// as [[drop]] tables place them.
#pragma once

#include <functional>
#include <optional>

#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/mesh/moments.hpp"
#include "ferrodrop/mesh/spectral_mesh.hpp"
#include "ferrodrop/simulation/accuracy.hpp"

#include "settings/run_settings.hpp"

namespace driver {

using Prepare = std::function<ferrodrop::TriangleMesh(const ferrodrop::TriangleMesh&)>;

template <ferrodrop::Mesh M>
struct StartShape {
    M mesh;
    // If it is a file's mesh, what the unit sphere at the origin was there.
    std::optional<ferrodrop::Moments> in_file{};
    // If it was remeshed, the node count of a sphere that is as fine.
    std::optional<ferrodrop::Index> density{};
};

// `prepare` is the scheme's. It comes before the scaling, since the volume depends on it.
// An accuracy, if there is one, takes the place of the level. The settings make room for the nodes.
StartShape<ferrodrop::TriangleMesh> triangle_start(
    RunSettings& settings, const Prepare& prepare,
    const std::optional<ferrodrop::Accuracy<ferrodrop::TriangleMesh>>& accuracy, Monitor& monitor);

ferrodrop::SpectralMesh spectral_start(const RunSettings& settings, int degree, Monitor& monitor);

ferrodrop::AxisymmetricMesh axisymmetric_start(RunSettings& settings, Monitor& monitor);

// The monitor hears what was smoothed or folded.
ferrodrop::AxisymmetricMesh profile_from(const std::filesystem::path& file, Monitor& monitor);

// Triangles on a drop of revolution, as fine as a sphere with this many nodes.
ferrodrop::StartMesh triangulated(const ferrodrop::AxisymmetricMesh& drop, ferrodrop::Index nodes);

// Why a run cannot start from a file, in the file's own coordinates. Throws ferrodrop::InputError.
[[noreturn]] void refuse_file(const RunSettings& settings, const ferrodrop::Moments& in_file,
                              const ferrodrop::Error& error);

}  // namespace driver
