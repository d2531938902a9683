/// The fastest axisymmetric mode of a shape that a SteadySolver has found.
#pragma once

#include <complex>

#include "ferrodrop/simulation/one_drop/steady_solver.hpp"
#include "ferrodrop/simulation/schemes/axisymmetric_scheme.hpp"

namespace ferrodrop {

/// A small axisymmetric displacement goes as exp(rate t). It says nothing of modes that break the
/// symmetry.
inline std::complex<double> fastest_axial_rate(const SteadySolver<AxisymmetricMesh>& solver,
                                               const SteadyShape<AxisymmetricMesh>& shape) {
    SteadyState<AxisymmetricMesh> steady = solver.search().solved(shape.mesh, shape.bond);
    steady.solution.carried = shape.solution.carried;
    const Mode fastest = solver.search().modes(steady, {.max_n = 0}).modes.at(0);
    return {fastest.growth_rate, fastest.frequency};
}

}  // namespace ferrodrop
