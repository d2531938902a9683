/// A Mesh of drops of revolution about z. Each is a meridian of twelfth order, turned into rings.
#pragma once

#include "ferrodrop/mesh/axisymmetric/ring_gaps.hpp"
#include "ferrodrop/mesh/axisymmetric/ring_geometry.hpp"
#include "ferrodrop/mesh/axisymmetric/ring_lines.hpp"

namespace ferrodrop {

static_assert(MayWet<AxisymmetricMesh>);

}  // namespace ferrodrop
