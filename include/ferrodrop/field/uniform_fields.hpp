/// Fields that are the same everywhere.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "ferrodrop/field/field.hpp"

namespace ferrodrop {

struct ConstantField {
    static constexpr bool is_steady = true;

    Vec3 value = Vec3::UnitZ();

    Vec3 operator()(double /*time*/) const { return value; }
};

/// (cos(omega t), sin(omega t), 0).
struct RotatingField {
    double omega = 0;

    Vec3 operator()(double time) const {
        return {std::cos(omega * time), std::sin(omega * time), 0};
    }
    double frequency() const { return omega; }
    Timing timing(double /*time*/) const { return Timing::of_sine(omega, true); }
};

/// amplitude cos(omega t).
struct OscillatingField {
    double omega = 0;
    Vec3 amplitude = Vec3::UnitZ();

    Vec3 operator()(double time) const { return std::cos(omega * time) * amplitude; }
    double frequency() const { return omega; }
    Timing timing(double /*time*/) const { return Timing::of_sine(omega, true); }
};

/// A unit field that turns about z on a cone, starting in the x-z plane.
struct PrecessingField {
    double omega = 0;
    /// From z, in radians.
    double angle = 0;

    Vec3 operator()(double time) const {
        const Vec3 turning = RotatingField{omega}(time);
        return {std::sin(angle) * turning.x(), std::sin(angle) * turning.y(), std::cos(angle)};
    }
    double frequency() const { return omega; }
    Timing timing(double /*time*/) const { return Timing::of_sine(omega, false); }
};

/// The rotating field in the limit of high frequency. The load is quadratic in the field, so its
/// mean over a period is the mean over two perpendicular directions.
struct AveragedField {
    static constexpr bool is_steady = true;
    static constexpr bool reverses = true;
    static constexpr bool is_sine = true;

    std::array<ConstantField, 2> phases() const { return {{{Vec3::UnitX()}, {Vec3::UnitY()}}}; }
};

/// A field along one direction whose strength changes in steps. It is zero before the first.
class StepField {
public:
    static constexpr bool is_steady = true;

    struct Step {
        /// The strength holds from this time on.
        double time;
        double strength;
    };

    /// @throws InputError unless the times increase.
    explicit StepField(std::vector<Step> steps, Vec3 direction = Vec3::UnitZ())
        : steps_(std::move(steps)), direction_(std::move(direction)) {
        detail::require_positive(direction_.norm(), "the length of the field's direction");
        direction_.normalize();
        for (std::size_t i = 0; i < steps_.size(); ++i) {
            detail::require_finite(steps_[i].time, "the time of a field step");
            detail::require_finite(steps_[i].strength, "the strength of a field step");
            if (i > 0 && steps_[i].time <= steps_[i - 1].time) {
                throw InputError(detail::text("the times of field steps must increase, but ",
                                              steps_[i].time, " follows ", steps_[i - 1].time));
            }
        }
    }

    Vec3 operator()(double time) const {
        const auto next = after(time);
        return (next == steps_.begin() ? 0 : next[-1].strength) * direction_;
    }
    double next_switch(double time) const {
        const auto next = after(time);
        return next == steps_.end() ? std::numeric_limits<double>::infinity() : next->time;
    }

private:
    std::vector<Step>::const_iterator after(double time) const {
        return std::ranges::upper_bound(steps_, time, {}, &Step::time);
    }

    std::vector<Step> steps_;
    Vec3 direction_;
};

}  // namespace ferrodrop
