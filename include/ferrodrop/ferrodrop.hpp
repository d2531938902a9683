/// What a simulation on triangles needs. To keep programs quick to compile, the paper's scheme,
/// spectral surfaces, equilibria, coils, probes, theory, fits and files have headers of their own.
#pragma once

#include "ferrodrop/analysis/drops.hpp"
#include "ferrodrop/analysis/rheology.hpp"
#include "ferrodrop/analysis/shape.hpp"
#include "ferrodrop/core/units.hpp"
#include "ferrodrop/core/version.hpp"
#include "ferrodrop/field/field_sums.hpp"
#include "ferrodrop/field/varying_fields.hpp"
#include "ferrodrop/integrator/euler.hpp"
#include "ferrodrop/mesh/starts/perturb.hpp"
#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/physics/flow/ambient_flow.hpp"
#include "ferrodrop/physics/loads/buoyancy.hpp"
#include "ferrodrop/physics/loads/field_tension.hpp"
#include "ferrodrop/simulation/schemes/accurate_scheme.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"
#include "ferrodrop/summation/stored_sum.hpp"
