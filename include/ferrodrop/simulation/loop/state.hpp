/// All that a simulation knows at one time, and the times at which observers see it.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <concepts>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/core/parse_double.hpp"
#include "ferrodrop/integrator/integrator.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/operators/smoothing.hpp"
#include "ferrodrop/physics/model.hpp"

namespace ferrodrop {

namespace detail {
template <Mesh M>
struct StepUnderWay;
}

template <Mesh M>
struct State {
    M mesh;
    double time = 0;
    /// The fluid's velocity, the load, the field and the energy on this mesh.
    Solution solution{Forcing(), {}};
    Index steps = 0;
    /// The velocity solves so far.
    Index evaluations = 0;
    /// From this time on, tips have depended on the cut-off.
    std::optional<double> tip_time{};

    /// The nodes' velocity, which may slide against the fluid's.
    Vectors node_velocity{};
    std::vector<Origin> origins{};
    StepMemory step_memory{};
    WarmStarts warm_starts{};
    /// Every split and merge so far.
    std::vector<Event> events{};
    /// It rises with each step that is idle, and falls with the others.
    Index idle_steps = 0;
    /// Set in an output that lies within a step.
    std::shared_ptr<const detail::StepUnderWay<M>> under_way{};

    /// The largest share of its volume that a drop would have lost or gained without KeepVolume.
    double leak() const {
        double largest = 0;
        for (const Origin& origin : origins) {
            largest = std::max(largest, std::abs(origin.leak));
        }
        return largest;
    }
};

/// Promises that a State goes on with the parts that made it. It is then taken as it is, and the
/// run has the bits of an unbroken one.
template <Mesh M>
struct Resume {
    State<M> state;
};

template <Mesh M>
Resume(State<M>) -> Resume<M>;

/// Output at the multiples of an interval.
struct Every {
    double interval = 1;

    /// The first multiple after `time`, or `end` if that comes first or differs only by rounding.
    double next(double time, double end) const {
        detail::require_positive(interval, "the output interval");
        detail::require_finite(time, "the time");
        if (time > 1e13 * interval) {
            throw InputError(
                detail::text("the output interval ", interval, " is too short at t = ", time));
        }
        double count = std::floor(time / interval);
        while (multiple(count) <= time) {
            ++count;
        }
        return multiple(count) < end - 1e-9 * interval ? multiple(count) : end;
    }

private:
    /// Rounded to 15 digits, so that 3 times 0.1 is the 0.3 that a user gives as an end or a
    /// switch.
    double multiple(double count) const {
        std::array<char, 32> digits{};
        char* const first = digits.data();
        char* const last = std::to_chars(first, first + digits.size(), count * interval,
                                         std::chars_format::general, 15)
                               .ptr;
        return detail::parse_double({first, last}).value_or(count * interval);
    }
};

namespace detail {

/// All that it takes to make a step again, so that a resumed run goes on from its end.
template <Mesh M>
struct StepUnderWay {
    State<M> start;
    /// The first output within it, and their interval.
    double output, interval;
};

/// Converts a state by `convert`, and the start of its step likewise.
template <Mesh To, Mesh From, std::invocable<const State<From>&> Convert>
State<To> converted(const State<From>& state, const Convert& convert) {
    State<To> result = convert(state);
    if (const auto& step = state.under_way) {
        result.under_way = std::make_shared<const StepUnderWay<To>>(
            StepUnderWay<To>{convert(step->start), step->output, step->interval});
    }
    return result;
}

template <Mesh M>
bool barely_differ(const M& a, const M& b) {
    return a.size() == b.size() && distances(a.positions(), b.positions()).maxCoeff() <=
                                       negligible_shift(a) * std::sqrt(area(a));
}

}  // namespace detail
}  // namespace ferrodrop
