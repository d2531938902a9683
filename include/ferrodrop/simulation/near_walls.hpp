/// What a simulation between plane walls needs, on triangles and on rings.
#pragma once

#include "ferrodrop/physics/plane_walls.hpp"
#include "ferrodrop/simulation/accurate_scheme.hpp"
#include "ferrodrop/simulation/axisymmetric_scheme.hpp"

#ifdef FERRODROP_COMPILED
namespace ferrodrop {

#ifdef __clang__  // As in instances.hpp.
FERRODROP_INSTANCE class FERRODROP_API StokesFlow<WielandtDeflation, Gmres, DefaultSum, PlaneWalls>;
#endif

// NOLINTBEGIN(bugprone-macro-parentheses)
#define FERRODROP_ECHO(M, K)                                                                      \
    FERRODROP_INSTANCE FERRODROP_API PairSum PlaneWalls::echo(const Vectors&, const M&, const K&, \
                                                              const DefaultSum&) const;
#define FERRODROP_WALLS_FOR(M)                                              \
    FERRODROP_ECHO(M, Stokeslet)                                            \
    FERRODROP_ECHO(M, Stresslet)                                            \
    FERRODROP_INSTANCE FERRODROP_API Vectors                                \
    StokesFlow<WielandtDeflation, Gmres, DefaultSum, PlaneWalls>::velocity( \
        const M&, const Forcing&, WarmStarts&) const;
// NOLINTEND(bugprone-macro-parentheses)
FERRODROP_WALLS_FOR(TriangleMesh)
FERRODROP_WALLS_FOR(AxisymmetricMesh)
#undef FERRODROP_WALLS_FOR
#undef FERRODROP_ECHO

}  // namespace ferrodrop
#endif
