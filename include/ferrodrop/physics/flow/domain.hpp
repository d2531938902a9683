/// The Domain concept: the region that the outer fluid fills, given by its Green's function.
#pragma once

#include <concepts>
#include <memory>
#include <vector>

#include "ferrodrop/field/field.hpp"
#include "ferrodrop/kernel/stokes.hpp"
#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/common/context.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/operators/algebra/node_layers.hpp"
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

/// A Domain that answers to the magnetic field. `field_echo` maps one column of charge per area on
/// the mesh to four columns at the points: the potential that the domain adds, and its gradient. In
/// free space, a charge q has the potential -q/(4 pi r). The map is empty if there is no echo.
template <class D, class M>
concept MagneticDomain = Domain<D, M> && requires(const D& domain, const M& mesh,
                                                  const Vectors& points, DefaultSum sum) {
    { domain.field_echo(points, mesh, sum) } -> std::convertible_to<PairSum>;
};

/// A domain without walls that repeats on a lattice, which may change in time. It needs no echo,
/// since each layer on a mesh in that lattice is periodic.
template <class D>
concept PeriodicDomain = std::copy_constructible<D> && requires(const D& domain, double time) {
    { domain.lattice(time) } -> std::same_as<std::shared_ptr<const Lattice>>;
    { domain.timing(time) } -> std::same_as<Timing>;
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

/// That of a model. One that does not say is in none.
template <std::copy_constructible Part>
std::shared_ptr<const Lattice> lattice_at([[maybe_unused]] const Part& part,
                                          [[maybe_unused]] double time) {
    if constexpr (requires { part.lattice(time); }) {
        return part.lattice(time);
    } else {
        return nullptr;
    }
}

template <HasWalls D>
bool has_echo(const D& domain) {
    constexpr bool tells = requires { domain.is_unbounded(); };
    FERRODROP_CHECK_DECLARED(D, is_unbounded, tells, "bool is_unbounded() const");
    if constexpr (tells) {
        return !domain.is_unbounded();
    } else {
        return true;
    }
}

/// From densities on all the drops of a run to values at the nodes. `prepare(points)` gives that
/// map from the mesh to any points. Each member applies it from its own drops to those of all.
template <Mesh M, std::invocable<const Vectors&> Prepare>
PairSum echo_at_nodes(const M& mesh, const Prepare& prepare) {
    if (!Context(mesh).is_shared()) {
        return prepare(mesh.positions());
    }
    const Team& team = Context(mesh).team();
    const Index own = counted_nodes(mesh);
    Packet places;
    for (Index k = 0; k < 3 * own; ++k) {
        places.push_back(mesh.positions()(k / 3, k % 3));
    }
    const std::vector<Packet> parts = team.gather(std::exchange(places, {}));
    Index first = 0;
    for (int rank = 0; rank < team.size; ++rank) {
        first = rank == team.rank ? std::ssize(places) / 3 : first;
        places.insert(places.end(), parts[rank].begin(), parts[rank].end());
    }
    const PairSum to_all =
        prepare(tabulate(std::ssize(places) / 3, [&](Index i) { return Vec3(&places[3 * i]); }));
    return [mesh, own, first, to_all](Table density) {
        density.bottomRows(mesh.size() - own).setZero();
        Table all = to_all(density);
        std::ranges::copy(Context(mesh).team().totals({all.data(), all.data() + all.size()}),
                          all.data());
        Table values = Table::Zero(mesh.size(), all.cols());
        values.topRows(own) = all.middleRows(first, own);
        return from_owners(mesh, std::move(values));
    };
}

/// A constant load and a constant velocity have no echo. Taking those of the target out cancels
/// most of the quadrature's error in a gap of a few node spacings.
template <Mesh M>
bool needs_subtraction(const M& mesh, const std::vector<Wall>& walls) {
    return !resolves_any_gap(mesh) &&
           Context(mesh).team().any(
               (wall_gaps(walls, mesh.positions()) - 4 * mesh.spacing()).minCoeff() < 0);
}

/// The echo of a normal load, at the nodes.
template <Mesh M>
Table echo_of_load(const PairSum& echo, const M& mesh, const Scalars& whole_load,
                   const std::vector<Wall>& walls) {
    const Scalars load = whole_load - drop_means(mesh, whole_load);
    if (!needs_subtraction(mesh, walls)) {
        return echo(scaled(load, mesh.normals()));
    }
    Table forces(mesh.size(), 6);
    for (Index i = 0; i < mesh.size(); ++i) {
        put(forces, i, load[i] * at(mesh.normals(), i));
        put(forces, i, at(mesh.normals(), i), 3);
    }
    const Table flows = echo(forces);
    return columns_of(flows, 0, 3) - scaled(load, columns_of(flows, 3, 3));
}

/// The echo of stresslets, at the nodes.
template <Mesh M>
Layer subtracted_echo(const PairSum& echo, const M& mesh, const std::vector<Wall>& walls) {
    Layer plain = layer_of<Stresslet>(mesh.size(), mesh.size(), echo);
    return needs_subtraction(mesh, walls) && !wets(mesh) ? plain - constant_response(plain) : plain;
}

}  // namespace detail
}  // namespace ferrodrop
