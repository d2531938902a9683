/// What lets drops split, merge and rest against each other, on triangles and on rings.
#pragma once

#include "ferrodrop/maintenance/merge.hpp"
#include "ferrodrop/maintenance/split.hpp"
#include "ferrodrop/maintenance/touch_walls.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_surgery.hpp"
#include "ferrodrop/physics/loads/repulsion.hpp"

#ifdef FERRODROP_COMPILED
namespace ferrodrop {

// NOLINTBEGIN(bugprone-macro-parentheses)
#define FERRODROP_CHANGES_FOR(M)                                                        \
    FERRODROP_INSTANCE FERRODROP_API M Split::operator()(M, Upkeep&) const;             \
    FERRODROP_INSTANCE FERRODROP_API M Merge::operator()(const M&, Upkeep&) const;      \
    FERRODROP_INSTANCE FERRODROP_API void Repulsion::add_to(Forcing&, const M&, double, \
                                                            WarmStarts&) const;
// NOLINTEND(bugprone-macro-parentheses)
FERRODROP_CHANGES_FOR(TriangleMesh)
FERRODROP_CHANGES_FOR(AxisymmetricMesh)

}  // namespace ferrodrop
#endif
