// The shape that a run starts from: centred and with unit radius, as its file has it, or in copies
// as [[drop]] tables place them.
#pragma once

#include <functional>
#include <optional>

#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/simulation/schemes/spectral_drops.hpp"
#include "ferrodrop/simulation/spread/shared_drops.hpp"

#include "settings/problem_settings.hpp"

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
// With `sharing`, a start of several drops is this member's share of them.
StartShape<ferrodrop::TriangleMesh> triangle_start(
    ProblemSettings& settings, const Prepare& prepare,
    const std::optional<ferrodrop::Accuracy<ferrodrop::TriangleMesh>>& accuracy,
    const std::optional<ferrodrop::Sharing>& sharing, Monitor& monitor);

// With `axial`, a start that is symmetric about z stays so, which is far cheaper.
ferrodrop::SpectralDrops spectral_start(const ProblemSettings& settings, int degree, bool axial,
                                        Monitor& monitor);

ferrodrop::AxisymmetricMesh axisymmetric_start(ProblemSettings& settings, Monitor& monitor);

// Why a run cannot start from a file, in the file's own coordinates. Throws ferrodrop::InputError.
[[noreturn]] void refuse_file(const ProblemSettings& settings, const ferrodrop::Moments& in_file,
                              const ferrodrop::Error& error);

}  // namespace driver
