/// The Mesh concept: the surfaces of one or more drops, sampled at nodes, with their geometry.
#pragma once

#include <algorithm>
#include <concepts>

#include "ferrodrop/core/arrays.hpp"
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

/// k1^2 + k2^2, the paper's measure of how fine a mesh must be.
template <Mesh M>
double squared_curvature(const M& mesh, Index node) {
    const Curvatures& k = mesh.curvatures();
    return k(node, 0) * k(node, 0) + k(node, 1) * k(node, 1);
}

}  // namespace detail

}  // namespace ferrodrop
