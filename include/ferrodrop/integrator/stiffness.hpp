/// The fastest decay rate of a shape: the spectral radius of dv/dx, by power iteration on ripples
/// along the normal. It knows nothing of the physics, so it holds for any load.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "ferrodrop/integrator/step_control.hpp"

namespace ferrodrop::detail {

FERRODROP_API double power_iteration(const Motion& motion);

/// The rate times the finest spacing, which changes slowly. If a rippled shape cannot be solved,
/// the last estimate stands, or that of a bare surface at lambda = 0.
inline double ripple_speed(const Motion& motion, double last) {
    try {
        return power_iteration(motion) * motion.spacing.minCoeff();
    } catch (const RunError&) {
        return last > 0 ? last : 1;
    }
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINITIONS
namespace ferrodrop::detail {

FERRODROP_API double power_iteration(const Motion& motion) {
    // Ripples are in units of the spacing. The fastest live where the mesh is finest.
    std::minstd_rand engine;
    Scalars ripple(motion.spacing.size());
    for (Index i = 0; i < ripple.size(); ++i) {
        ripple[i] = (2.0 * engine() / std::minstd_rand::max() - 1) / std::pow(motion.spacing[i], 2);
    }
    double rate = 0;
    for (int iteration = 0; iteration < 12; ++iteration) {
        ripple *= 1e-3 / std::max(ripple.maxCoeff(), -ripple.minCoeff());
        const Vectors rippled = tabulate(ripple.size(), [&](Index i) {
            return at(motion.positions, i) + ripple[i] * motion.spacing[i] * at(motion.normals, i);
        });
        const Vectors velocity = finite_velocity(motion, rippled, motion.time);
        const Scalars response = tabulate(ripple.size(), [&](Index i) {
            return (at(velocity, i) - at(motion.velocity, i)).dot(at(motion.normals, i)) /
                   motion.spacing[i];
        });
        const double previous = std::exchange(rate, response.norm() / ripple.norm());
        if (rate == 0 || (iteration >= 3 && std::abs(rate - previous) < 0.03 * rate)) {
            break;
        }
        ripple = response;
    }
    return rate;
}

}  // namespace ferrodrop::detail
#endif
