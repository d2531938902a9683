// The integrators, the time loop and the search for steady states.
#define FERRODROP_UNIT FERRODROP_UNIT_LOOP

#include "ferrodrop/simulation/one_drop/stability.hpp"
#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
#include "ferrodrop/simulation/schemes/spectral_drops.hpp"

// It must follow the headers.
#include "instantiate.hpp"

namespace ferrodrop {
FERRODROP_INSTANCE struct FERRODROP_API detail::RungeKutta<detail::BogackiShampineTableau>;
FERRODROP_INSTANCE struct FERRODROP_API detail::RungeKutta<detail::DormandPrinceTableau>;
FERRODROP_LOOP_FOR(TriangleMesh, AccurateScheme)
FERRODROP_LOOP_FOR(AxisymmetricMesh, AxisymmetricScheme)
FERRODROP_LOOP_FOR(SpectralMesh, SpectralScheme)
FERRODROP_LOOP_FOR(SpectralDrops, SpectralDropsScheme)
FERRODROP_STEADY_SEARCHES
}  // namespace ferrodrop
