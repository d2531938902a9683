/// Sums and multiples of Fields, which keep their timing, their phases and their sources.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "ferrodrop/field/uniform_fields.hpp"

namespace ferrodrop {
namespace detail {

/// Eigen's arrays can be called too, and have operators of their own.
template <class F>
concept FieldOperand = (!requires { typename F::Scalar; }) && Field<F>;

inline AnyField::Phase uniform_if(bool uniform, const AnyField::Phase& phase) {
    return uniform ? UniformPhase{[phase](double t) { return phase(Vec3(0, 0, 0), t); }} : phase;
}

/// `factor` is a function of time.
template <std::invocable<double> Factor>
AnyField::Parts scaled(AnyField::Parts field, const Factor& factor) {
    for (AnyField::Phase& phase : field.phases) {
        phase = uniform_if(is_uniform(phase), [factor, phase](const Vec3& x, double t) -> Vec3 {
            return factor(t) * phase(x, t);
        });
    }
    return field;
}

FERRODROP_API AnyField sum_of(const AnyField::Parts& a, const AnyField::Parts& b);

}  // namespace detail

/// @throws InputError if both are averaged.
template <detail::FieldOperand A, detail::FieldOperand B>
AnyField operator+(const A& a, const B& b) {
    return detail::sum_of(AnyField(a).parts(), AnyField(b).parts());
}

template <detail::FieldOperand F>
AnyField operator*(double factor, const F& field) {
    detail::require_finite(factor, "the factor of a field");
    return AnyField(
        detail::scaled(AnyField(field).parts(), [factor](double /*time*/) { return factor; }));
}

template <detail::FieldOperand A, detail::FieldOperand B>
AnyField operator-(const A& a, const B& b) {
    return a + -1.0 * b;
}

/// The field times a strength that changes in steps, and is zero before the first.
/// @throws InputError unless the times increase.
FERRODROP_API AnyField stepped(const AnyField& field, std::vector<StepField::Step> steps);

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
namespace ferrodrop {

namespace detail {

/// The phases over a whole period, since the load of a sum has cross terms that feel their sign.
inline std::vector<AnyField::Phase> all_phases(const AnyField::Parts& field) {
    std::vector<AnyField::Phase> phases = field.phases;
    if (field.reverses) {
        const AnyField::Parts opposite = scaled(field, [](double /*time*/) { return -1.0; });
        phases.insert(phases.end(), opposite.phases.begin(), opposite.phases.end());
    }
    return phases;
}

FERRODROP_API AnyField sum_of(const AnyField::Parts& a, const AnyField::Parts& b) {
    const std::vector<AnyField::Phase> first = all_phases(a);
    const std::vector<AnyField::Phase> second = all_phases(b);
    if (first.size() > 1 && second.size() > 1) {
        throw InputError(
            "the sum of two averaged fields depends on how their phases pair up; "
            "write one field whose phases() are those of the sum");
    }
    AnyField::Parts sum{.timing = [f = a.timing, g = b.timing](double t) { return f(t) | g(t); },
                        .sources = a.sources,
                        .is_sine = a.is_sine || b.is_sine};
    sum.sources.insert(sum.sources.end(), b.sources.begin(), b.sources.end());
    for (const AnyField::Phase& f : first) {
        for (const AnyField::Phase& g : second) {
            sum.phases.push_back(
                uniform_if(is_uniform(f) && is_uniform(g),
                           [f, g](const Vec3& x, double t) -> Vec3 { return f(x, t) + g(x, t); }));
        }
    }
    return AnyField(std::move(sum));
}

}  // namespace detail

FERRODROP_API AnyField stepped(const AnyField& field, std::vector<StepField::Step> steps) {
    const StepField schedule(std::move(steps));
    AnyField::Parts parts =
        detail::scaled(field.parts(), [schedule](double t) { return schedule(t).z(); });
    parts.timing = [schedule, own = parts.timing](double t) {
        Timing timing = own(t);
        timing.next_switch = std::min(timing.next_switch, schedule.next_switch(t));
        return timing;
    };
    return AnyField(std::move(parts));
}

}  // namespace ferrodrop
#endif
