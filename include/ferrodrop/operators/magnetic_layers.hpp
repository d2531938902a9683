/// The operators of magnetostatics on a surface, with their factor 1/(4 pi). The field is the
/// gradient of the potential, so a charge q has the potential -q/(4 pi r).
#pragma once

#include "ferrodrop/kernel/laplace.hpp"
#include "ferrodrop/kernel/magnetic.hpp"
#include "ferrodrop/operators/layers.hpp"

namespace ferrodrop {

/// From a charge per area to its potential.
template <Mesh M, Summation S = DefaultSum>
Layer charge_potential(const M& mesh, const S& summation = {}) {
    return single_layer(mesh, Monopole{}, summation) / (-4 * pi);
}

/// To its normal field just inside. Just outside, that is larger by the charge.
template <Mesh M, Summation S = DefaultSum>
Layer charge_normal_field(const M& mesh, const S& summation = {}) {
    return adjoint_double_layer(mesh, Dipole{}, summation) / (-4 * pi) - identity(mesh) / 2;
}

/// To its tangential field, without a derivative: with n at the source and m at the target,
/// m x Ht is the integral of (q(x) m - q(y) n) x (y - x)/(4 pi r^3).
template <Mesh M, Summation S = DefaultSum>
Layer charge_tangential_field(const M& mesh, const S& summation = {}) {
    const Table of_unit =
        single_layer(mesh, detail::TurnedUnitCharge{}, summation) * Scalars::Ones(mesh.size());
    const Layer turned =
        subtracted_layer(mesh, detail::TurnedCharge{}, summation) + node_matrix(of_unit, 1);
    return cross_with(mesh.normals()) * turned / (4 * pi);
}

/// From a layer of outward dipoles to its potential just outside. Just inside, that is larger by
/// the density.
template <Mesh M, Summation S = DefaultSum>
Layer dipole_potential(const M& mesh, const S& summation = {}) {
    return subtracted_layer(mesh, Dipole{}, summation) / (-4 * pi);
}

/// From the tangential magnetisation of a body to the normal induction of its surface current.
template <Mesh M, Summation S = DefaultSum>
Layer current_normal_field(const M& mesh, const S& summation = {}) {
    return subtracted_layer(mesh, CurrentKernel{}, summation) / (-4 * pi);
}

}  // namespace ferrodrop
