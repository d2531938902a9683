// Files and fits.
#include "ferrodrop/ferrodrop.hpp"
#include "ferrodrop/simulation/ring_stability.hpp"
#include "ferrodrop/simulation/stability.hpp"

// clang-format off
#include "library/define.hpp"
// clang-format on

#include "ferrodrop/fitting/fit_drop.hpp"
#include "ferrodrop/io/checkpoint.hpp"
#include "ferrodrop/io/read_measurements.hpp"
#include "ferrodrop/io/read_mesh.hpp"
#include "ferrodrop/io/read_profile.hpp"
