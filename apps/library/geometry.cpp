// Arrays, solvers, fields, and triangle meshes with their upkeep.
#define FERRODROP_UNIT FERRODROP_UNIT_GEOMETRY

#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/analysis/smooth_surface.hpp"
#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/core/products.hpp"
#include "ferrodrop/core/stop.hpp"
#include "ferrodrop/field/field_sums.hpp"
#include "ferrodrop/field/magnets.hpp"
#include "ferrodrop/field/varying_fields.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/linear/warm_start.hpp"
#include "ferrodrop/maintenance/follow_shape.hpp"
#include "ferrodrop/maintenance/remesh.hpp"
#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/mesh/editing/quality.hpp"
#include "ferrodrop/mesh/editing/triangle_surgery.hpp"
#include "ferrodrop/mesh/gaps/self_intersection.hpp"
#include "ferrodrop/mesh/search/company.hpp"
#include "ferrodrop/mesh/starts/caps.hpp"
#include "ferrodrop/mesh/starts/closed_surface.hpp"
#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/mesh/triangles/calculus.hpp"
#include "ferrodrop/mesh/triangles/curved_face.hpp"
#include "ferrodrop/physics/flow/slit/hele_shaw.hpp"
#include "ferrodrop/physics/magnetic/interior/coupling.hpp"

// It must follow the headers.
#include "instantiate.hpp"

namespace ferrodrop {
FERRODROP_INSTANCE FERRODROP_API Moments moments(const TriangleMesh&);
}  // namespace ferrodrop
