/// Solves a system with a symmetric right side for one value on each ring. That is less work, and
/// warm starts would otherwise amplify the rounding errors that break the symmetry.
#pragma once

#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"

namespace ferrodrop {
namespace detail {

template <LinearSolver Solver>
struct RingSolver {
    Solver solver;

    Table solve(const LinearMap& a, const Table& b, const Table& guess) const {
        const bool vector = b.cols() == 3;
        const auto on_rings = [&](const Table& field) {
            return RingValues(field.data(), b.rows(), vector);
        };
        if ((!vector && b.cols() != 1) || !on_rings(b).is_whole()) {
            return solver.solve(a, b, guess);
        }
        const auto on_nodes = [&](const Table& values) {
            return vector ? Table(ring_vectors(values)) : Table(ring_scalars(values));
        };
        const LinearMap reduced = [&](const Table& x) -> Table {
            return on_rings(a(on_nodes(x))).values;
        };
        return on_nodes(
            solver.solve(reduced, on_rings(b).values,
                         guess.size() == b.size() ? Table(on_rings(guess).values) : Table()));
    }
};

}  // namespace detail

template <LinearSolver Solver>
detail::RingSolver<Solver> solver_on(const AxisymmetricMesh& /*mesh*/, const Solver& solver) {
    return {solver};
}

}  // namespace ferrodrop
