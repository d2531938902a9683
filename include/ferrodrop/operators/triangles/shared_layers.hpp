/// Sums and solves on triangles that are one member's share of a surface. On any other mesh they
/// are the usual ones.
#pragma once

#include <memory>
#include <utility>

#include "ferrodrop/linear/gmres.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"
#include "ferrodrop/operators/layer.hpp"
#include "ferrodrop/summation/default_sum.hpp"
#include "ferrodrop/summation/fast/team_sum.hpp"

namespace ferrodrop {
namespace detail {

/// The node sum over all members. It leaves the halo at zero.
inline PairSum shared_sum(const TriangleMesh& mesh, const PairLoops<double>& loops,
                          const DefaultSum& summation) {
    const Index own = counted_nodes(mesh);
    const Cloud& cloud = mesh.memo().get([&] {
        const auto first_rows = [own](const Vectors& all) {
            return tabulate(own, [&](Index i) { return at(all, i); });
        };
        const auto drops = mesh.drops().of_node.begin();
        return Cloud{
            first_rows(mesh.positions()), first_rows(mesh.normals()), {drops, drops + own}};
    });
    const auto sum = std::make_shared<const TeamSum>(loops, cloud, summation.tolerance_for(cloud),
                                                     mesh.topology().share()->team);
    return [mesh, own, sum](const Table& density) {
        Table strengths = mesh.weights().asDiagonal() * density;
        strengths.conservativeResize(own, Eigen::NoChange);
        const Table values = (*sum)(strengths);
        Table all = Table::Zero(mesh.size(), values.cols());
        all.topRows(own) = values;
        return all;
    };
}

/// A layer whose values on the halo are those of its owners.
inline Layer layer_on(const TriangleMesh& mesh, int inputs, PairSum sum) {
    if (const auto& share = mesh.topology().share()) {
        sum = [share, own = std::move(sum)](const Table& density) {
            return share->refreshed(own(density));
        };
    }
    return {mesh.size(), inputs, std::move(sum)};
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
