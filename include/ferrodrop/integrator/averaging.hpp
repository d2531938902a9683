/// Steps over many periods of a fast field: when they pay, and what they carry to the next step.
#pragma once

#include <cstdint>
#include <optional>

#include "ferrodrop/core/linkage.hpp"
#include "ferrodrop/integrator/orbit.hpp"

namespace ferrodrop::detail {

/// Empty where plain steps are more accurate or cheaper. The wobble may err by `tolerance`
/// spacings.
FERRODROP_API std::optional<Step> averaged_step(const Motion& motion, double limit,
                                                StepMemory& memory, double tolerance,
                                                const MeanStep& mean_step);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINITIONS
namespace ferrodrop::detail {

/// After the time of the next try, and the next switch that it is for, a StepMemory holds the shape
/// and its orbit.
enum AveragingSlot : std::uint8_t { next_try = averaging_slots, known_switch, stored_orbit };

inline void store_orbit(StepMemory& memory, const Vectors& positions, const Orbit& orbit) {
    const auto append = [&](const Vectors& x) {
        memory.insert(memory.end(), x.data(), x.data() + x.size());
    };
    memory.push_back(static_cast<double>(positions.rows()));
    append(positions);
    append(orbit.drift);
    for (std::size_t k = 0; k < orbit.wobble.size(); ++k) {
        append(orbit.wobble[k]);
        append(orbit.slope[k]);
    }
}

/// Empty if there is none, or if the nodes have been changed since.
inline std::optional<Orbit> take_orbit(StepMemory& memory, const Motion& motion) {
    const Index nodes = motion.positions.rows();
    Wave parts;
    if (memory.size() > stored_orbit && memory[stored_orbit] == static_cast<double>(nodes)) {
        for (Index k = stored_orbit + 1; k + 3 * nodes <= std::ssize(memory); k += 3 * nodes) {
            parts.emplace_back(Vectors::Map(&memory[k], nodes, 3));
        }
    }
    memory.resize(stored_orbit);
    if (parts.empty() || parts.size() % 4 != 2 ||
        in_spacings(motion, distances(parts[0], motion.positions)) > 0.02) {
        return std::nullopt;
    }
    Orbit orbit{{}, parts[1], {}, {}};
    for (std::size_t k = 2; k < parts.size(); k += 2) {
        orbit.wobble.push_back(parts[k]);
        orbit.slope.push_back(parts[k + 1]);
    }
    return orbit;
}

FERRODROP_API std::optional<Step> averaged_step(const Motion& motion, double limit,
                                                StepMemory& memory, double tolerance,
                                                const MeanStep& mean_step) {
    // In periods: the shortest step that pays, and the wait after a try that did not.
    constexpr double shortest = 0.4, patience = 4;
    if (motion.timing.harmonics == 0 || !(motion.timing.fundamental > 0)) {
        memory.resize(averaging_slots);
        return std::nullopt;
    }
    const Averaging averaging(motion, tolerance);
    const double period = averaging.period();
    // The samples reach half a period to either side, and must not pass a switch.
    if (memory.size() < stored_orbit || memory[known_switch] != motion.timing.next_switch) {
        memory.resize(stored_orbit);
        memory[next_try] = motion.time + period / 2;
        memory[known_switch] = motion.timing.next_switch;
    }
    limit = std::min(limit, motion.timing.next_switch - period / 2 - motion.time);
    const bool was_averaged = memory.size() > stored_orbit;
    std::optional<Orbit> orbit = take_orbit(memory, motion);
    if (motion.time < memory[next_try] || limit < (orbit ? 0.25 : 1) * shortest * period) {
        return std::nullopt;
    }
    try {
        // A little slack keeps an orbit at the limit from being opened again and again.
        const Index needed =
            orbit ? averaging.harmonics_for(0.8 * averaging.height_of(orbit->wobble), 0) : 0;
        if (needed > 0 && 2 * needed <= std::ssize(orbit->wobble)) {
            orbit->centre = motion.positions - averaging.value(orbit->wobble, motion.time);
        } else if (orbit = averaging.open(); !orbit) {
            memory[next_try] = motion.time + patience * period;
            return std::nullopt;
        }
        if (!was_averaged) {
            memory[next_size] = period;
        }
        const double size = averaging.advance(*orbit, limit, mean_step);
        Step step{orbit->centre + averaging.value(orbit->wobble, motion.time + size), size};
        if (memory[next_size] < shortest * period) {
            memory[next_try] = motion.time + patience * period;
        }
        store_orbit(memory, step.positions, *orbit);
        return step;
    } catch (const RunError&) {
        // Plain steps find the time and the cause.
        memory[next_try] = motion.time + patience * period;
        return std::nullopt;
    }
}

}  // namespace ferrodrop::detail
#endif
