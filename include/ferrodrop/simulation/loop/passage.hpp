/// The outputs within a step. Their shapes lie on the integrator's path. Each is solved, unless
/// the step has many: those are interpolated between a few solutions, if that is accurate.
#pragma once

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <utility>
#include <vector>

#include "ferrodrop/core/lagrange.hpp"
#include "ferrodrop/simulation/loop/stepper.hpp"

namespace ferrodrop::detail {

/// A solution at a share of a step.
struct Knot {
    double share;
    Solution solution;
};

/// By Lagrange's polynomial. The flags are those of the nearest knot.
FERRODROP_API Solution interpolated(const std::vector<Knot>& knots, double share);

/// About the relative error of that, from how well the other knots foretell the second.
FERRODROP_API double interpolation_error(std::vector<Knot> knots);

template <Mesh M>
class Passage {
public:
    /// The stride must have a path.
    Passage(std::shared_ptr<const Parts<M>> parts, StepUnderWay<M> step, Stride<M> stride)
        : parts_(std::move(parts)),
          step_(std::make_shared<const StepUnderWay<M>>(std::move(step))),
          stride_(std::move(stride)),
          unknowns_(*parts_, start()),
          size_(end().time - start().time),
          next_switch_(parts_->timing(start().time).next_switch) {
        const int inner = parts_->order() > 3 ? 2 : 1;
        if (stride_.tolerance > 0 && size_ > inner * step_->interval) {
            tie_knots(inner);
        }
    }

    const State<M>& end() const { return stride_.end; }

    /// The state at a time within the step or at its end, after the one that was `shown` last.
    State<M> at(double time, const State<M>& shown) const {
        State<M> state = time < end().time ? within(time) : end();
        state.evaluations = std::max(shown.evaluations, end().evaluations) +
                            (time < end().time && knots_.empty() ? 1 : 0);
        state.tip_time = shown.tip_time ? shown.tip_time : state.tip_time;
        return state;
    }

private:
    const State<M>& start() const { return step_->start; }

    const Team& team() const { return Context(start().mesh).team(); }
    Scalars values_at(double share) const { return unknowns_.refreshed(stride_.path(share)); }

    State<M> within(double time) const {
        const double share = (time - start().time) / size_;
        State<M> state = unsolved(share);
        state.time = time;
        state.mesh = in_lattice(state.mesh, parts_->lattice(time));
        if (knots_.empty()) {
            solve(state, share);
        } else {
            state.solution = interpolated(knots_, share);
            for (auto& [name, values] : fields(state.mesh, share)) {
                state.solution.carried.at(name).values = std::move(values);
            }
            state.node_velocity = parts_->steer(state.mesh, state.solution.velocity);
        }
        if (end().tip_time && !state.tip_time && state.solution.at_cutoff) {
            state.tip_time = time;
        }
        state.under_way = step_;
        return state;
    }

    /// The volumes are those that the policies keep.
    State<M> unsolved(double share) const {
        const std::vector<Moments> before = drop_moments(start().mesh);
        const std::vector<Moments> after = drop_moments(end().mesh);
        std::vector<double> volumes;
        for (int d = 0; d < std::ssize(before); ++d) {
            const bool stays =
                d < std::ssize(after) && start().mesh.drops().id(d) == end().mesh.drops().id(d);
            volumes.push_back(
                std::lerp(before[d].volume, (stays ? after : before)[d].volume, share));
        }
        State<M> state = start();
        state.time += share * size_;
        ++state.steps;
        state.mesh =
            with_volumes(state.mesh.moved(unknowns_.positions().of(values_at(share))), volumes);
        if (end().mesh.size() == state.mesh.size()) {
            state.warm_starts = end().warm_starts;
        }
        return state;
    }

    FieldValues fields(const M& mesh, double share) const {
        return unknowns_.carrier() ? unknowns_.conserved_fields(values_at(share), mesh)
                                   : FieldValues{};
    }

    void solve(State<M>& state, double share) const {
        evaluate(*parts_, state, std::min(state.time, std::nextafter(next_switch_, start().time)),
                 fields(state.mesh, share));
    }

    void tie_knots(int inner) {
        knots_.push_back({0, start().solution});
        for (int k = 1; k <= inner + 1; ++k) {
            const double share = (1 - std::cos(pi * k / (inner + 1))) / 2;
            State<M> state = unsolved(share);
            if (k > inner && end().time < next_switch_ &&
                !team().any(!barely_differ(state.mesh, end().mesh))) {
                state.solution = end().solution;
            } else if (k > inner && stride_.arrival) {
                state.solution = *stride_.arrival;
            } else {
                solve(state, share);
                ++stride_.end.evaluations;
            }
            knots_.push_back({share, std::move(state.solution)});
        }
        if (team().any(!(interpolation_error(knots_) <= stride_.tolerance))) {
            knots_.clear();
        }
    }

    std::shared_ptr<const Parts<M>> parts_;
    std::shared_ptr<const StepUnderWay<M>> step_;
    Stride<M> stride_;
    Unknowns<M> unknowns_;
    double size_, next_switch_;
    std::vector<Knot> knots_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

FERRODROP_API Solution interpolated(const std::vector<Knot>& knots, double share) {
    const Knot& nearest = *std::ranges::min_element(
        knots, {}, [&](const Knot& knot) { return std::abs(knot.share - share); });
    Solution sum = nearest.solution;
    std::vector<double> shares;
    std::ranges::transform(knots, std::back_inserter(shares), &Knot::share);
    const std::vector<double> weights = lagrange_weights(shares, share);
    for (const Knot& knot : knots) {
        const double weight = weights[&knot - knots.data()];
        // As differences, so that what is constant stays so to the last bit.
        const auto add = [&](auto& total, const auto& own, const auto& base) {
            for (Index k = 0; k < total.size(); ++k) {
                total(k) += own.size() == base.size() ? weight * (own(k) - base(k)) : NAN;
            }
        };
        for_each_array(add, sum, knot.solution, nearest.solution);
        add(sum.moment, knot.solution.moment, nearest.solution.moment);
        add(sum.pair_stress, knot.solution.pair_stress, nearest.solution.pair_stress);
        sum.energy += weight * (knot.solution.energy - nearest.solution.energy);
    }
    return sum;
}

FERRODROP_API double interpolation_error(std::vector<Knot> knots) {
    const Knot left_out = knots[1];
    knots.erase(knots.begin() + 1);
    Solution foretold = interpolated(knots, left_out.share);
    const Solution& found = left_out.solution;
    bool is_known = std::isfinite(foretold.moment.sum());
    for_each_array([&](const auto& values) { is_known = is_known && all_finite(values); },
                   foretold);
    const auto miss = [](const Table& guess, const Table& right) {
        return right.size() > 0 ? (guess - right).norm() / (right.norm() + 1e-300) : 0;
    };
    const double missed =
        std::max({miss(foretold.load, found.load), miss(foretold.field, found.field),
                  miss(foretold.flow, found.flow)});
    // Exact for a sine: each further knot gains the angle that it turns in the step.
    return is_known ? std::pow(missed, 1 + 1.0 / static_cast<double>(knots.size())) / 5 : HUGE_VAL;
}

}  // namespace ferrodrop::detail
#endif
