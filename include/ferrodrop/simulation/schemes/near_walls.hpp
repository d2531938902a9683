/// What a simulation between plane walls needs, on triangles and on rings. A spectral surface needs
/// its own scheme too.
#pragma once

#include "ferrodrop/mesh/starts/caps.hpp"
#include "ferrodrop/physics/flow/plane_walls.hpp"
#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"

#ifdef FERRODROP_COMPILED
namespace ferrodrop {

#define FERRODROP_EXPORTED_FLOW            \
    FERRODROP_INSTANCE class FERRODROP_API \
        StokesFlow<WielandtDeflation, Gmres, DefaultSum, PlaneWalls>;
#ifdef __clang__  // As in instances.hpp.
FERRODROP_EXPORTED_FLOW
#endif
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FERRODROP_ECHO(M, K)                                                                      \
    FERRODROP_INSTANCE FERRODROP_API PairSum PlaneWalls::echo(const Vectors&, const M&, const K&, \
                                                              const DefaultSum&) const;
#define FERRODROP_WALLS_FOR(M)                                                                \
    FERRODROP_ECHO(M, Stokeslet)                                                              \
    FERRODROP_ECHO(M, Stresslet)                                                              \
    FERRODROP_INSTANCE FERRODROP_API PairSum PlaneWalls::field_echo(const Vectors&, const M&, \
                                                                    const DefaultSum&) const; \
    FERRODROP_INSTANCE FERRODROP_API Vectors                                                  \
    StokesFlow<WielandtDeflation, Gmres, DefaultSum, PlaneWalls>::velocity(                   \
        const M&, const Forcing&, WarmStarts&) const;
// NOLINTEND(bugprone-macro-parentheses)
FERRODROP_WALLS_FOR(TriangleMesh)
FERRODROP_WALLS_FOR(AxisymmetricMesh)

}  // namespace ferrodrop
#endif
