/// The Mesh concept: the surfaces of one or more drops, sampled at nodes, with their geometry.
#pragma once

#include <algorithm>
#include <concepts>
#include <memory>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/lattice.hpp"
#include "ferrodrop/core/per_drop.hpp"
#include "ferrodrop/core/team.hpp"

namespace ferrodrop {

/// The principal curvatures k1 >= k2 at each node; both are 1 on the unit sphere.
using Curvatures = Eigen::Matrix<double, Eigen::Dynamic, 2>;

/// An immutable value, computed from its node positions and cheap to copy.
template <class M>
concept Mesh = std::copyable<M> && requires(const M& mesh, const Scalars& f, const Vectors& x) {
    { mesh.size() } -> std::convertible_to<Index>;
    { mesh.positions() } -> std::same_as<const Vectors&>;
    /// Of unit length, pointing out of the drop.
    { mesh.normals() } -> std::same_as<const Vectors&>;
    /// The integral of a smooth f over the surface is weights().dot(f).
    { mesh.weights() } -> std::same_as<const Scalars&>;
    { mesh.curvatures() } -> std::same_as<const Curvatures&>;
    /// The length that the mesh resolves at each node.
    { mesh.spacing() } -> std::same_as<const Scalars&>;
    { mesh.drops() } -> std::same_as<const Drops&>;
    /// The surface gradient of f.
    { mesh.gradient(f) } -> std::same_as<Vectors>;
    /// The same mesh with its nodes at x.
    { mesh.moved(x) } -> std::same_as<M>;
};

/// The length that limits a time step at each node. A Mesh may overload it.
template <Mesh M>
Scalars shortest_spacing(const M& mesh) {
    return mesh.spacing();
}

/// How far the nodes may move, over the root of the area, before a solution must be found anew.
/// A Mesh whose own error is far above rounding may overload it.
template <Mesh M>
double negligible_shift(const M& /*mesh*/) {
    return 1e-10;
}

/// The first so many nodes count in an energy. Any others are copies of another process's.
template <Mesh M>
Index counted_nodes(const M& mesh) {
    return mesh.size();
}

/// Gives those copies the values that their owners have.
template <Mesh M>
Table from_owners(const M& /*mesh*/, Table values) {
    return values;
}

/// A Mesh that can lie in a periodic cell. Its layers and searches then meet its images too.
template <class M>
concept MayRepeat = Mesh<M> && requires(const M& mesh, std::shared_ptr<const Lattice> lattice) {
    { mesh.lattice() } -> std::same_as<const std::shared_ptr<const Lattice>&>;
    { mesh.in(lattice) } -> std::same_as<M>;
};

/// Null, unless the space around the drops repeats.
template <Mesh M>
const Lattice* lattice_of([[maybe_unused]] const M& mesh) {
    if constexpr (MayRepeat<M>) {
        return mesh.lattice().get();
    } else {
        return nullptr;
    }
}

/// Whether a drop can meet another, or an image.
template <Mesh M>
bool has_neighbours(const M& mesh) {
    return mesh.drops().count > 1 || lattice_of(mesh) != nullptr;
}

/// k1 + k2.
template <Mesh M>
Scalars total_curvature(const M& mesh) {
    const Curvatures& k = mesh.curvatures();
    return detail::tabulate(mesh.size(), [&](Index i) { return k(i, 0) + k(i, 1); });
}

/// The larger of |k1| and |k2|.
template <Mesh M>
Scalars largest_curvature(const M& mesh) {
    const Curvatures& k = mesh.curvatures();
    return detail::tabulate(mesh.size(), [&](Index i) { return std::max(k(i, 0), -k(i, 1)); });
}

/// The part of each vector that lies in the surface.
template <Mesh M>
Vectors tangential(const M& mesh, const Vectors& vectors) {
    return detail::tabulate(mesh.size(), [&](Index i) {
        return detail::across(at(vectors, i), at(mesh.normals(), i));
    });
}

namespace detail {

inline void require_one_each(Index values, Index nodes) {
    if (values != nodes) {
        throw InputError(text(values, " values were given for ", nodes, " nodes"));
    }
}

/// The same drops in a lattice, or in free space if that is null.
template <Mesh M>
M in_lattice(const M& mesh, const std::shared_ptr<const Lattice>& lattice) {
    if constexpr (MayRepeat<M>) {
        return mesh.in(lattice);
    } else {
        return lattice ? throw InputError("a periodic cell needs a surface of triangles") : mesh;
    }
}

/// The same, in that of another mesh.
template <Mesh M>
M in_lattice_of(const M& mesh, [[maybe_unused]] const M& other) {
    if constexpr (MayRepeat<M>) {
        return mesh.in(other.lattice());
    } else {
        return mesh;
    }
}

/// @throws InputError if the mesh lies in a lattice on which a function of the place does not
/// repeat.
template <Mesh M, std::invocable<const Vec3&> Function>
void require_periodic(const M& mesh, const Function& function, const char* complaint) {
    const Lattice* const lattice = lattice_of(mesh);
    for (int axis = 0; axis < 3 && lattice != nullptr; ++axis) {
        const Vec3 x = at(mesh.positions(), axis * mesh.size() / 3);
        const Vec3 here = function(x);
        if (distance(Vec3(function(x + lattice->edge(axis))), here) > 1e-9 * (here.norm() + 1e-3)) {
            throw InputError(complaint);
        }
    }
}

/// What leads from node j to its image that is nearest to node i. It may be told to pass over j
/// itself if both are of one drop.
template <Mesh M>
Vec3 image_shift(const M& mesh, Index i, Index j, bool of_other_drop = false) {
    const Lattice* const lattice = lattice_of(mesh);
    return lattice != nullptr ? lattice->nearest(at(mesh.positions(), i) - at(mesh.positions(), j),
                                                 of_other_drop && mesh.drops().of_node[i] ==
                                                                      mesh.drops().of_node[j])
                              : Vec3(0, 0, 0);
}

/// Whether two nodes that are near each other belong to one drop, and not to a drop and its image.
template <Mesh M>
bool on_one_drop(const M& mesh, Index i, Index j) {
    return mesh.drops().of_node[i] == mesh.drops().of_node[j] && all_zero(image_shift(mesh, i, j));
}

/// k1^2 + k2^2, the paper's measure of how fine a mesh must be.
template <Mesh M>
double squared_curvature(const M& mesh, Index node) {
    const Curvatures& k = mesh.curvatures();
    return k(node, 0) * k(node, 0) + k(node, 1) * k(node, 1);
}

}  // namespace detail

}  // namespace ferrodrop
