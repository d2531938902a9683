// Eigen's decompositions of dense matrices.
#define FERRODROP_UNIT FERRODROP_UNIT_DENSE

#include "ferrodrop/analysis/least_squares.hpp"
#include "ferrodrop/linear/dense/eigenpairs.hpp"
#include "ferrodrop/linear/dense/pencil.hpp"
#include "ferrodrop/linear/dense/principal_axes.hpp"
#include "ferrodrop/linear/dense/solve.hpp"
#include "ferrodrop/operators/algebra/eigenvalues.hpp"
