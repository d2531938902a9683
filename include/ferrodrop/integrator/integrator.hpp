/// The Integrator concept: one time step of a Dynamics.
#pragma once

#include <concepts>

#include "ferrodrop/integrator/motion.hpp"

namespace ferrodrop {

/// `advance` goes at most `limit` ahead, and gives exactly `limit` as its size to land there. It
/// must be the type's own, since a type that inherits one may have replaced `step`.
template <class I>
concept AdvancesBlocks = requires {
    { &I::advance } -> std::same_as<Advance (I::*)(const Dynamics&, double, StepHistory&) const>;
};

/// The same on a Motion. If it treats all rows alike, and so advances carried fields, it says so
/// with `FERRODROP_DECLARE(carries_fields)`.
template <class I>
concept StepsRows =
    requires(const I& integrator, const Motion& motion, double limit, StepMemory& memory) {
        { integrator.step(motion, limit, memory) } -> std::same_as<Step>;
    };

template <class I>
concept Integrator = std::copy_constructible<I> && requires {
    { I::order } -> std::convertible_to<int>;
} && (StepsRows<I> || AdvancesBlocks<I>);

namespace detail {

template <Integrator I>
Advance advanced_by(const I& integrator, const Dynamics& dynamics, double limit,
                    StepMemory& memory) {
    if constexpr (AdvancesBlocks<I>) {
        StepHistory history = StepHistory::read(memory);
        Advance taken = integrator.advance(dynamics, limit, history);
        memory = history.written();
        return taken;
    } else {
        const Step taken = integrator.step(as_motion(dynamics), limit, memory);
        require_one_each(taken.positions.rows(), dynamics.spacing.size());
        return {as_values(taken.positions, dynamics.nodes()), taken.size};
    }
}

}  // namespace detail
}  // namespace ferrodrop
