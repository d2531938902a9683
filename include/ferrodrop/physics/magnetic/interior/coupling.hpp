/// Joins the interiors of saturating drops to the boundary equation. The potential is v - delta,
/// where v is harmonic and mu dv/dn is the normal induction. To the outer field, delta is then a
/// layer of dipoles on the linear drop of the mean model:
///
///     Hn - charge_normal_field[(mu - 1) Hn] = H0.n + current_normal_field[grad delta],
///
/// with Hn = dv/dn. Newton's method solves it, with delta the Departure for that Hn.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "ferrodrop/core/team.hpp"
#include "ferrodrop/linear/solver.hpp"
#include "ferrodrop/physics/magnetic/interior/departure.hpp"

namespace ferrodrop::detail {

/// A drop whose interior is solved for, and the share of its departure that counts.
struct SolvedDrop {
    int drop;
    double share;
    Departure departure;
};

/// The equation on one mesh, without the type of that mesh.
struct Coupling {
    /// From Hn to the left side, and from delta at the nodes to its term of the right side.
    LinearMap left, of_dipoles;
    /// Solves a linear system on the mesh, to a tolerance.
    std::function<Table(const LinearMap&, const Table&, double)> solve;
    /// Takes out what breaks the symmetry, and gives the copies of nodes their owners' values.
    LinearMap tidy;
    Team team;

    /// delta at the nodes.
    FERRODROP_API Table dipoles(const std::vector<SolvedDrop>& drops, Index nodes) const;

    /// The change of Hn from `mean`, which is its value without dipoles. The departures are left
    /// at that solution.
    /// @throws ConvergenceError
    FERRODROP_API Table change_from(const Table& mean, const Table& guess,
                                    std::vector<SolvedDrop>& drops, double tolerance) const;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

/// The functions of each drop at its nodes, in the shares that `shares_of` gives.
template <std::invocable<const Departure&> Shares>
Table traces_of(const std::vector<SolvedDrop>& drops, Index nodes, const Shares& shares_of) {
    Table all = Table::Zero(nodes, 1);
    for (const auto& [drop, share, departure] : drops) {
        const DropInterior& interior = departure.interior();
        const Table own = product(interior.traces, Scalars(shares_of(departure)));
        for (Index k = 0; k < own.rows(); ++k) {
            all(interior.nodes.numbers[k]) = share * own(k);
        }
    }
    return all;
}

FERRODROP_API Table Coupling::dipoles(const std::vector<SolvedDrop>& drops, Index nodes) const {
    return tidy(traces_of(drops, nodes, [](const Departure& one) { return one.delta(); }));
}

FERRODROP_API Table Coupling::change_from(const Table& mean, const Table& guess,
                                          std::vector<SolvedDrop>& drops, double tolerance) const {
    const Index nodes = mean.rows();
    const auto norm = [&](const Table& x) { return std::sqrt(team.total(inner(x, x))); };
    const auto on_drop = [](const Departure& one, const Table& all) {
        return one.interior().nodes.of(all);
    };
    const LinearMap jacobian = [&](const Table& x) -> Table {
        const auto response = [&](const Departure& one) { return one.response(on_drop(one, x)); };
        return left(x) - of_dipoles(tidy(traces_of(drops, nodes, response)));
    };
    const double whole = norm(left(mean)) + 1e-300;
    Table change = tidy(
        guess.size() == nodes && guess.norm() < 3 * mean.norm() ? guess : Table::Zero(nodes, 1));
    Table step = Table::Zero(nodes, 1);
    double last = HUGE_VAL;
    for (int round = 0; round < 60; ++round) {
        for (SolvedDrop& one : drops) {
            one.departure.settle(on_drop(one.departure, mean + change), tolerance);
        }
        const Table residual = tidy(of_dipoles(dipoles(drops, nodes)) - left(change));
        const double size = norm(residual) / whole;
        if (is_converged(size, last, tolerance)) {
            return change;
        }
        // After a step that did harm, half of it is taken back.
        const bool retreats = size > last;
        step = retreats ? Table(step / 2)
                        : solve(jacobian, residual, std::clamp(0.3 * tolerance / size, 0.01, 0.3));
        const Table made = retreats ? Table(-step) : step;
        change += made;
        for (SolvedDrop& one : drops) {
            one.departure.follow(on_drop(one.departure, made));
        }
        last = std::min(last, size);
    }
    throw ConvergenceError("the field of the saturating drops did not converge");
}

}  // namespace ferrodrop::detail
#endif
