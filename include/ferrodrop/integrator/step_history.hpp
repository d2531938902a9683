/// What an integrator carries from step to step, and the numbers in which a State keeps it.
#pragma once

#include <optional>
#include <vector>

#include "ferrodrop/integrator/dynamics.hpp"

namespace ferrodrop {

/// It starts empty, and checkpoints keep it. The number of nodes may change between steps.
using StepMemory = std::vector<double>;

namespace detail {

/// The fastest decay rate times the finest spacing, once it is measured, and the steps since then.
struct MeasuredRipples {
    std::optional<double> speed{};
    int age = 0;
};

/// See integrator/switching.hpp.
struct MethodChoice {
    bool is_stiff = false;
    int steps_since_switch = 0;
    double mean_stiffness = 0;
};

/// The amplitudes of cos and sin of each harmonic, in turn.
using Wave = std::vector<Scalars>;

/// A drop in a fast field at one time; see integrator/orbit.hpp.
struct Orbit {
    Scalars centre;
    Scalars drift;
    Wave wobble;
    /// The rate at which the wobble changes.
    Wave slope;
};

/// Steps over many periods, up to one switch of the field.
struct AveragedSteps {
    double next_try = 0;
    double next_switch = 0;
    /// If the last step was one: the values that it gave, and their orbit without its centre.
    Scalars reached{};
    std::optional<Orbit> orbit{};
};

}  // namespace detail

struct StepHistory {
    /// The size to try next, and the last error over the allowed one.
    std::optional<double> next_size{};
    double last_error = 1;

    detail::MeasuredRipples ripples{};
    detail::MethodChoice choice{};
    std::optional<detail::AveragedSteps> averaged{};

    FERRODROP_API static StepHistory read(const StepMemory& memory);
    /// The order of the numbers is part of the checkpoint's format.
    FERRODROP_API StepMemory written() const;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop {

FERRODROP_API StepMemory StepHistory::written() const {
    if (!next_size) {
        return {};
    }
    StepMemory memory{*next_size,
                      last_error,
                      ripples.speed.value_or(0),
                      1.0 * ripples.age,
                      choice.is_stiff ? 1.0 : 0.0,
                      1.0 * choice.steps_since_switch,
                      choice.mean_stiffness};
    if (averaged) {
        memory.insert(memory.end(), {averaged->next_try, averaged->next_switch});
    }
    if (averaged && averaged->orbit) {
        const auto append = [&](const Scalars& x) {
            memory.insert(memory.end(), x.data(), x.data() + x.size());
        };
        const detail::Orbit& orbit = *averaged->orbit;
        memory.push_back(static_cast<double>(orbit.drift.size()) / 3);
        append(averaged->reached);
        append(orbit.drift);
        for (std::size_t k = 0; k < orbit.wobble.size(); ++k) {
            append(orbit.wobble[k]);
            append(orbit.slope[k]);
        }
    }
    return memory;
}

FERRODROP_API StepHistory StepHistory::read(const StepMemory& memory) {
    auto next = memory.begin();
    const auto left = [&] { return static_cast<double>(memory.end() - next); };
    const auto number = [&] { return left() > 0 ? *next++ : 0; };
    const auto count = [&] {
        const double value = number();
        return std::abs(value) < 1e9 ? static_cast<int>(value) : 0;
    };
    if (left() < 2) {
        return {};
    }
    StepHistory history{number(), number()};
    if (const double speed = number(); speed != 0) {
        history.ripples.speed = speed;
    }
    history.ripples.age = count();
    history.choice = {number() != 0, count(), number()};
    if (left() < 2) {
        return history;
    }
    detail::AveragedSteps& averaged =
        history.averaged.emplace(detail::AveragedSteps{number(), number()});
    const Index size = 3 * Index{count()};
    detail::Wave parts;
    for (; size > 0 && memory.end() - next >= size; next += size) {
        parts.emplace_back(Scalars::Map(&*next, size));
    }
    if (parts.size() % 4 == 2) {
        averaged.reached = parts[0];
        detail::Orbit& orbit = averaged.orbit.emplace(detail::Orbit{{}, parts[1], {}, {}});
        for (std::size_t k = 2; k < parts.size(); k += 2) {
            orbit.wobble.push_back(parts[k]);
            orbit.slope.push_back(parts[k + 1]);
        }
    }
    return history;
}

}  // namespace ferrodrop
#endif
