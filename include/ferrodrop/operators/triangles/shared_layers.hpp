/// Layers and solves on triangles that are one member's share of a surface. On any other mesh they
/// are the usual ones.
#pragma once

#include <memory>
#include <utility>

#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"
#include "ferrodrop/operators/layer.hpp"

namespace ferrodrop {
namespace detail {

/// The same map, whose values on the halo are those of its owners.
inline PairSum with_halo(const TriangleMesh& mesh, PairSum sum) {
    if (const auto& share = mesh.topology().share()) {
        return [share, own = std::move(sum)](const Table& density) {
            return share->refreshed(own(density));
        };
    }
    return sum;
}

template <Kernel K>
Layer layer_on(const TriangleMesh& mesh, PairSum sum, std::any integral = {}) {
    return {{mesh.size(), K::inputs},
            {mesh.size(), K::outputs},
            LayerPart{with_halo(mesh, std::move(sum)), std::move(integral)}};
}

template <LinearSolver Solver>
struct SharedSolver {
    Solver solver;
    std::shared_ptr<const Share> share;

    Table solve(const LinearMap& a, const Table& b, const Table& guess) const {
        if (!share) {
            return solver.solve(a, b, guess);
        }
        if constexpr (std::same_as<Solver, Gmres>) {
            // A member that has no guess must still take part in the others' first sum.
            return gmres(
                solver, [&](const Table& x) { return share->refreshed(a(x)); }, share->refreshed(b),
                share->refreshed(guess.size() == b.size() ? guess
                                                          : Table::Zero(b.rows(), b.cols())),
                [&](double own) { return share->team.total(own); });
        } else {
            throw InputError("drops that are spread over ranks need the solver Gmres");
        }
    }
};

}  // namespace detail

template <LinearSolver Solver>
detail::SharedSolver<Solver> solver_on(const TriangleMesh& mesh, const Solver& solver) {
    return {solver, mesh.topology().share()};
}

}  // namespace ferrodrop
