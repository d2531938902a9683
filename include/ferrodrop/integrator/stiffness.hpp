/// The fastest decay rate of a shape: the spectral radius of dv/dx, by power iteration on ripples
/// along the normal. It knows nothing of the physics, so it holds for any load.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "ferrodrop/integrator/step_control.hpp"

namespace ferrodrop::detail {

FERRODROP_API double power_iteration(const Dynamics& dynamics);

/// If a rippled shape cannot be solved, the last estimate stands, or that of a bare surface at
/// lambda = 0.
inline void measure(MeasuredRipples& ripples, const Dynamics& dynamics) {
    try {
        const double speed =
            dynamics.team.together([&] { return power_iteration(dynamics); }) * dynamics.finest();
        ripples = {speed != 0 ? std::optional(speed) : std::nullopt};
    } catch (const RunError&) {
        ripples = {ripples.speed.value_or(1)};
    }
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

FERRODROP_API double power_iteration(const Dynamics& dynamics) {
    // Ripples are in units of the spacing. The fastest live where the mesh is finest.
    std::minstd_rand engine;
    Scalars ripple(dynamics.spacing.size());
    for (Index i = 0; i < ripple.size(); ++i) {
        ripple[i] = dynamics.counts(i) * (2.0 * engine() / std::minstd_rand::max() - 1) /
                    std::pow(dynamics.spacing[i], 2);
    }
    double rate = 0;
    for (int iteration = 0; iteration < 12; ++iteration) {
        ripple *= 1e-3 / dynamics.team.largest(std::max(ripple.maxCoeff(), -ripple.minCoeff()));
        const Scalars rippled =
            dynamics.values + dynamics.change_of(ripple.cwiseProduct(dynamics.spacing));
        const Scalars change = finite_rates(dynamics, rippled, dynamics.time) - dynamics.rates;
        const Scalars response = dynamics.sizes(change).cwiseQuotient(dynamics.spacing);
        const Packet squares = dynamics.team.totals({response.squaredNorm(), ripple.squaredNorm()});
        const double previous = std::exchange(rate, std::sqrt(squares[0] / squares[1]));
        if (rate == 0 || (iteration >= 3 && std::abs(rate - previous) < 0.03 * rate)) {
            break;
        }
        ripple = response;
    }
    return rate;
}

}  // namespace ferrodrop::detail
#endif
