/// Conjugate gradients, for the sparse systems of preconditioners.
#pragma once

#include <concepts>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

/// Solves a positive definite system with this diagonal, to ten digits.
template <std::invocable<const Scalars&> System>
Scalars conjugate_gradients(const System& system, const Scalars& diagonal, Scalars residual) {
    Scalars x = Scalars::Zero(residual.size());
    Scalars direction = residual.cwiseQuotient(diagonal);
    double size = residual.dot(direction);
    const double enough = 1e-20 * size;
    for (Index round = 0; round < x.size() && size > enough; ++round) {
        const Scalars image = system(direction);
        const double step = size / direction.dot(image);
        x += step * direction;
        residual -= step * image;
        const Scalars eased = residual.cwiseQuotient(diagonal);
        const double before = size;
        size = residual.dot(eased);
        direction = eased + size / before * direction;
    }
    return x;
}

}  // namespace ferrodrop::detail
