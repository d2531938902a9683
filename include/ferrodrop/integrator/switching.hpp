/// Takes Bogacki-Shampine steps while accuracy limits their size, and Chebyshev steps while
/// stability would.
#pragma once

#include <limits>

#include "ferrodrop/integrator/chebyshev.hpp"
#include "ferrodrop/integrator/runge_kutta.hpp"

namespace ferrodrop {

struct SwitchingRungeKutta {
    /// The lower of the two.
    static constexpr int order = 2;
    /// That of the Bogacki-Shampine steps. Chebyshev steps get a tenth, for their lower order.
    double tolerance = BogackiShampine{}.tolerance;
    double max_step = std::numeric_limits<double>::infinity();

    /// @throws ConvergenceError, with the last cause, if no step size succeeds.
    Step step(const Motion& motion, double limit, StepMemory& memory) const {
        if (memory.size() != 7) {
            memory = {detail::first_step_size(motion), 1, 0, 0, 0, 0, 0};
        }
        // The first four are the Chebyshev method's own.
        double& speed = memory[2];
        double& age = memory[3];
        double& stiff = memory[4];
        double& steps_since_switch = memory[5];
        double& mean_stiffness = memory[6];

        const double finest = motion.spacing.minCoeff();
        // Landing on output times or following a fast field can keep steps short anyway.
        const double longest = std::min({limit, max_step, detail::longest_step(motion)});
        if (stiff == 0 && ++age > (speed == 0 || mean_stiffness > 1.2 ? 12 : 40)) {
            speed = detail::ripple_speed(motion, speed);
            age = 0;
        }
        mean_stiffness += (std::min(memory[0], longest) * speed / finest - mean_stiffness) / 4;
        // Three Bogacki-Shampine stages are stable up to 2.5, as are three Chebyshev stages up
        // to 4.
        if (++steps_since_switch > 12 &&
            (stiff == 0 ? mean_stiffness > 1.9 : mean_stiffness < 2.5)) {
            steps_since_switch = stiff == 0 ? 0 : -24;
            stiff = 1 - stiff;
        }
        // At the very limit of stability ripples would live on at the height of the tolerance.
        const double damping_step = std::min(max_step, 2.1 * finest / (speed + 1e-300));
        return stiff == 0 ? BogackiShampine{tolerance, damping_step}.step(motion, limit, memory)
                          : Chebyshev{tolerance / 10, max_step}.step(motion, limit, memory);
    }
};

}  // namespace ferrodrop
