// The definitions and instances of ferrodrop::compiled. They are one unit, since separate ones
// would each instantiate much the same parts of Eigen.
#include "ferrodrop/core/linkage.hpp"

#undef FERRODROP_DEFINITIONS
#define FERRODROP_DEFINITIONS 1
#undef FERRODROP_INSTANCE
#define FERRODROP_INSTANCE template

#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/fitting/fit_drop.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/io/read_magnetisation.hpp"
#include "ferrodrop/io/read_measurements.hpp"
#include "ferrodrop/io/read_mesh.hpp"
#include "ferrodrop/io/read_profile.hpp"
#include "ferrodrop/maintenance/usable_start.hpp"
#include "ferrodrop/physics/probe.hpp"
#include "ferrodrop/simulation/changing_drops.hpp"
#include "ferrodrop/simulation/near_walls.hpp"
#include "ferrodrop/simulation/ring_stability.hpp"
#include "ferrodrop/simulation/stability.hpp"
