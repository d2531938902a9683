/// The growth rates of the axisymmetric modes of a steady drop of revolution.
#pragma once

#include <complex>
#include <vector>

#include "ferrodrop/simulation/axisymmetric_scheme.hpp"
#include "ferrodrop/simulation/steady_solver.hpp"

namespace ferrodrop {

/// The eigenvalue with the largest real part, at fixed volume and position: a small axisymmetric
/// displacement goes as exp(rate t). It says nothing of modes that break the symmetry.
FERRODROP_API std::complex<double> fastest_axial_rate(const SteadySolver<AxisymmetricMesh>& solver,
                                                      const SteadyShape<AxisymmetricMesh>& shape);

#ifdef FERRODROP_COMPILED
FERRODROP_INSTANCE class FERRODROP_API SteadySolver<AxisymmetricMesh>;
#endif

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
#include <Eigen/Eigenvalues>

namespace ferrodrop {

FERRODROP_API std::complex<double> fastest_axial_rate(const SteadySolver<AxisymmetricMesh>& solver,
                                                      const SteadyShape<AxisymmetricMesh>& shape) {
    constexpr Index nodes = AxisymmetricMesh::longitudes;
    const AxisymmetricMesh& mesh = shape.mesh;
    const Moments whole = moments(mesh);
    // Swelling and drift are neutral, and are sent far into the stable half plane (Wielandt).
    const double banished =
        1000 * detail::ripple_speeds(shape.solution, mesh.size()).maxCoeff() / whole.radius();
    Table jacobian(mesh.rings(), mesh.rings());
    detail::parallel_for(mesh.rings(), 1, [&](Index ring) {
        const Index first = ring * nodes;
        const auto outward = [&](double height) {
            Vectors positions = mesh.positions();
            positions.middleRows(first, nodes) += height * mesh.normals().middleRows(first, nodes);
            const AxisymmetricMesh near = mesh.moved(positions);
            return dots(solver.solve(near, shape.bond).velocity, near.normals());
        };
        const double step = 1e-4 * mesh.spacing()[first];
        const Scalars change = (outward(step) - outward(-step)) / (2 * step);
        const double arm = (mesh.positions()(first, 2) - whole.centroid.z()) / whole.volume;
        for (Index k = 0; k < mesh.rings(); ++k) {
            jacobian(k, ring) =
                change[k * nodes] - banished * nodes * mesh.weights()[first] *
                                        (1 / area(mesh) + arm * mesh.normals()(k * nodes, 2));
        }
    });
    const Eigen::EigenSolver<Table> eigen(jacobian, false);
    if (eigen.info() != Eigen::Success) {
        throw ConvergenceError("the eigenvalues of the stability problem did not converge");
    }
    Index fastest = 0;
    eigen.eigenvalues().real().maxCoeff(&fastest);
    return {eigen.eigenvalues()[fastest].real(), std::abs(eigen.eigenvalues()[fastest].imag())};
}

}  // namespace ferrodrop
#endif
