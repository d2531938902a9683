/// What an integral equation of your own needs on triangles: meshes, kernels, layers with their
/// algebra, and solvers. It has no time loop, so it compiles quickly. Eigenvalues, Eigen's solvers
/// and the other surfaces have headers of their own in operators/.
#pragma once

#include "ferrodrop/kernel/derivatives.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/mesh/starts/place_drops.hpp"
#include "ferrodrop/mesh/starts/shapes.hpp"
#include "ferrodrop/operators/algebra/block_layer.hpp"
#include "ferrodrop/operators/algebra/dense.hpp"
#include "ferrodrop/operators/algebra/rigid_layers.hpp"
#include "ferrodrop/operators/magnetic_layers.hpp"
#include "ferrodrop/operators/potential.hpp"
