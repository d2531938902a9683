/// The Domain concept: the region that the outer fluid fills, given by its Green's function.
#pragma once

#include <concepts>
#include <vector>

#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/mesh/calculus.hpp"
#include "ferrodrop/mesh/clearance.hpp"
#include "ferrodrop/mesh/wall.hpp"
#include "ferrodrop/operators/layer.hpp"
#include "ferrodrop/summation/default_sum.hpp"

namespace ferrodrop {

template <class D>
concept HasWalls = std::copy_constructible<D> && requires(const D& domain) {
    { domain.walls() } -> std::convertible_to<std::vector<Wall>>;
};

/// `echo` gives what the domain adds, at some points of the fluid, to a layer of Stokeslets or of
/// stresslets on the mesh. It maps densities to velocities, without the factor 1/(8 pi). A domain
/// that may be all of space spares those calls with a member `is_unbounded()`.
template <class D, class M>
concept Domain =
    HasWalls<D> && requires(const D& domain, const M& mesh, const Vectors& points, DefaultSum sum) {
        { domain.echo(points, mesh, Stokeslet{}, sum) } -> std::convertible_to<PairSum>;
        { domain.echo(points, mesh, Stresslet{}, sum) } -> std::convertible_to<PairSum>;
    };

/// All of space.
struct Unbounded {
    std::vector<Wall> walls() const { return {}; }
    bool is_unbounded() const { return true; }

    template <Mesh M, Kernel K, Summation S>
    PairSum echo(const Vectors& points, const M& /*mesh*/, const K& /*kernel*/,
                 const S& /*summation*/) const {
        return [rows = points.rows()](const Table& density) -> Table {
            return Table::Zero(rows, density.cols());
        };
    }
};

namespace detail {

/// Those of a domain, a flow or a model. One that does not say has none.
template <std::copy_constructible Part>
std::vector<Wall> walls_of(const Part& part) {
    if constexpr (HasWalls<Part>) {
        return part.walls();
    } else {
        return {};
    }
}

template <HasWalls D>
bool has_echo(const D& domain) {
    if constexpr (requires { domain.is_unbounded(); }) {
        return !domain.is_unbounded();
    } else {
        return true;
    }
}

template <Mesh M>
bool resolves_any_gap(const M& mesh) {
    return unresolved_widths(mesh).isZero(0);
}

/// A constant load and a constant velocity have no echo. Taking those of the target out cancels
/// most of the quadrature's error in a gap of a few node spacings.
template <Mesh M>
bool needs_subtraction(const M& mesh, const std::vector<Wall>& walls) {
    return !resolves_any_gap(mesh) &&
           (wall_gaps(walls, mesh.positions()) - 4 * mesh.spacing()).minCoeff() < 0;
}

/// The echo of a normal load, at the nodes.
template <Mesh M>
Table echo_of_load(const PairSum& echo, const M& mesh, const Scalars& whole_load,
                   const std::vector<Wall>& walls) {
    const Scalars load = whole_load - drop_means(mesh, whole_load);
    if (!needs_subtraction(mesh, walls)) {
        return echo(load.asDiagonal() * mesh.normals());
    }
    Table forces(mesh.size(), 6);
    forces << load.asDiagonal() * mesh.normals(), mesh.normals();
    const Table flows = echo(forces);
    return flows.leftCols(3) - load.asDiagonal() * flows.rightCols(3);
}

/// The echo of stresslets, at the nodes.
template <Mesh M>
PairSum subtracted_echo(const PairSum& echo, const M& mesh, const std::vector<Wall>& walls) {
    if (!needs_subtraction(mesh, walls)) {
        return echo;
    }
    Table units = Table::Zero(mesh.size(), 9);
    for (Index axis = 0; axis < 3; ++axis) {
        units.col(4 * axis).setConstant(-1);
    }
    return [echo, diagonal = echo(units)](const Table& density) {
        Table values = echo(density);
        add_diagonal(values, diagonal, density, 3);
        return values;
    };
}

}  // namespace detail
}  // namespace ferrodrop
