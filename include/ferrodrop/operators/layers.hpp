/// The boundary-integral operators. A Mesh brings its singular quadrature by overloading
///
///     single_layer(mesh, kernel, summation): the integral of K(x, y) q(x) dS(x),
///
/// for kernels that grow no faster than 1/r. The others follow from it; a Mesh overloads them too
/// where it knows better.
#pragma once

#include "ferrodrop/operators/triangle_layers.hpp"

namespace ferrodrop {

/// The integral of K(x, y) (q(x) - q(y)) dS(x). The kernel may be strongly singular.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer subtracted_layer(const M& mesh, const K& kernel, const S& summation = {}) {
    const Table diagonal =
        -(single_layer(mesh, detail::MatrixOf<K>{kernel}, summation) * Scalars::Ones(mesh.size()));
    return {mesh.size(), K::inputs,
            [diagonal, plain = single_layer(mesh, kernel, summation)](const Table& density) {
                Table values = plain * density;
                detail::add_diagonal(values, diagonal, density, K::inputs);
                return values;
            }};
}

/// The principal value of the integral of K(x, y) q(x) dS(x). Where the kernel states its
/// closed-surface integral, that regularises it, and constant densities are exact.
template <Mesh M, Kernel K, Summation S = DefaultSum>
Layer double_layer(const M& mesh, const K& kernel, const S& summation = {}) {
    if constexpr (DoubleLayerKernel<K>) {
        return {mesh.size(), K::inputs,
                [layer = subtracted_layer(mesh, kernel, summation)](const Table& density) -> Table {
                    return layer * density + K::closed_surface_integral * density;
                }};
    } else {
        return single_layer(mesh, kernel, summation);
    }
}

/// The principal value of the integral of K(y, x) q(x) dS(x).
template <Mesh M, DoubleLayerKernel K, Summation S = DefaultSum>
    requires(K::inputs == 1)
Layer adjoint_double_layer(const M& mesh, const K& kernel, const S& summation = {}) {
    return single_layer(mesh, detail::Reversed<K>{kernel}, summation);
}

}  // namespace ferrodrop
