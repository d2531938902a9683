/// The boundary-integral operators. A Mesh brings its singular quadrature by overloading
///
///     single_layer(mesh, kernel, summation): the integral of K(x, y) q(x) dS(x),
///
/// for kernels that grow no faster than 1/r. The others follow from it; a Mesh overloads them too
/// where it knows better.
#pragma once

#include "ferrodrop/operators/algebra/node_layers.hpp"
#include "ferrodrop/operators/triangle_layers.hpp"
#include "ferrodrop/operators/triangles/joined_layers.hpp"

namespace ferrodrop {

/// The integral of K(x, y) (q(x) - q(y)) dS(x). The kernel may be strongly singular.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer subtracted_layer(const M& mesh, const K& kernel, const S& summation = {}) {
    const Table diagonal =
        -(single_layer(mesh, detail::MatrixOf<K>{kernel}, summation) * Scalars::Ones(mesh.size()));
    return detail::layer_of<K>(mesh.size(), mesh.size(), single_layer(mesh, kernel, summation)) +
           node_matrix(diagonal, K::inputs);
}

/// The principal value of the integral of K(x, y) q(x) dS(x). Where the kernel states its
/// closed-surface integral, that regularises it, and constant densities are exact.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer double_layer(const M& mesh, const K& kernel, const S& summation = {}) {
    FERRODROP_CHECK_DECLARED(K, closed_surface_integral, DoubleLayerKernel<K>,
                             "static constexpr double closed_surface_integral");
    if constexpr (DoubleLayerKernel<K>) {
        return detail::joinable(subtracted_layer(mesh, kernel, summation), mesh, kernel,
                                summation) +
               K::closed_surface_integral * identity(mesh, K::inputs);
    } else {
        return single_layer(mesh, kernel, summation);
    }
}

/// The principal value of the integral of K(y, x)^T q(x) dS(x): the adjoint of the double layer
/// under the surface integral. With a Stresslet it is the traction of a layer of Stokeslets.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer adjoint_double_layer(const M& mesh, const K& kernel, const S& summation = {}) {
    return single_layer(mesh, Adjoint<K>{kernel}, summation);
}

}  // namespace ferrodrop
