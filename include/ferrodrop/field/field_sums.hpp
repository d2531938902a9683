/// Sums, multiples and motions of Fields, which keep their timing, their phases and their sources.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>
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
FERRODROP_API AnyField::Parts scaled(AnyField::Parts field,
                                     const std::function<double(double)>& factor);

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

struct Strength {
    double time;
    double strength;
    /// Whether it is reached linearly from the one before, or from 0 at time 0, instead of by a
    /// jump.
    bool ramp = false;
};

/// The same, where any step may be a ramp.
FERRODROP_API AnyField scheduled(const AnyField& field, const std::vector<Strength>& steps);

/// The field with its sources, carried along from where they are at time 0.
FERRODROP_API AnyField moving(const AnyField& field, const Vec3& velocity);

/// A uniform field, turned by the least angle that takes z to this axis.
/// @throws InputError if it is not uniform, or the axis has no direction.
FERRODROP_API AnyField about_axis(const AnyField& field, const Vec3& axis);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

namespace detail {

FERRODROP_API AnyField::Parts scaled(AnyField::Parts field,
                                     const std::function<double(double)>& factor) {
    for (AnyField::Phase& phase : field.phases) {
        if (is_batch(phase)) {
            phase = BatchPhase{[factor, phase](const Vectors& points, double t) -> Vectors {
                return factor(t) * values_at(phase, points, t);
            }};
        } else {
            phase = uniform_if(is_uniform(phase), [factor, phase](const Vec3& x, double t) -> Vec3 {
                return factor(t) * phase(x, t);
            });
        }
    }
    return field;
}

inline AnyField::Phase sum_of(const AnyField::Phase& f, const AnyField::Phase& g) {
    if (is_batch(f) || is_batch(g)) {
        return BatchPhase{[f, g](const Vectors& points, double t) {
            Vectors sum = values_at(f, points, t);
            return sum += values_at(g, points, t);
        }};
    }
    return uniform_if(is_uniform(f) && is_uniform(g),
                      [f, g](const Vec3& x, double t) -> Vec3 { return f(x, t) + g(x, t); });
}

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
                        .is_sine = a.is_sine || b.is_sine,
                        .moving_sources = a.moving_sources};
    sum.sources.insert(sum.sources.end(), b.sources.begin(), b.sources.end());
    sum.moving_sources.insert(sum.moving_sources.end(), b.moving_sources.begin(),
                              b.moving_sources.end());
    for (const AnyField::Phase& f : first) {
        for (const AnyField::Phase& g : second) {
            sum.phases.push_back(sum_of(f, g));
        }
    }
    return AnyField(std::move(sum));
}

}  // namespace detail

FERRODROP_API AnyField stepped(const AnyField& field, std::vector<StepField::Step> steps) {
    std::vector<Strength> jumps;
    for (const auto& [time, strength] : steps) {
        jumps.push_back({time, strength});
    }
    return scheduled(field, jumps);
}

FERRODROP_API AnyField scheduled(const AnyField& field, const std::vector<Strength>& steps) {
    std::vector<Strength> all = steps;
    if (!all.empty() && all[0].ramp) {
        detail::require_positive(all[0].time, "the time of a first step that is a ramp");
        all.insert(all.begin(), {0, 0});
    }
    std::vector<StepField::Step> levels;
    for (const Strength& step : all) {
        levels.push_back({step.time, step.strength});
    }
    const StepField jumps(std::move(levels));
    // The steps at both ends of the present ramp, if there is one.
    const auto ramp_at = [all](double t) -> std::optional<std::array<Strength, 2>> {
        const auto next = std::ranges::upper_bound(all, t, {}, &Strength::time);
        if (next == all.end() || !next->ramp) {
            return std::nullopt;
        }
        return std::array{next[-1], *next};
    };
    AnyField::Parts parts = detail::scaled(field.parts(), [jumps, ramp_at](double t) {
        if (const auto ramp = ramp_at(t)) {
            const auto& [from, to] = *ramp;
            return std::lerp(from.strength, to.strength, (t - from.time) / (to.time - from.time));
        }
        return jumps(t).z();
    });
    parts.timing = [jumps, ramp_at, own = parts.timing](double t) {
        return own(t) | Timing{.next_switch = jumps.next_switch(t),
                               .alternates = true,
                               .irregular = ramp_at(t).has_value()};
    };
    return AnyField(std::move(parts));
}

FERRODROP_API AnyField moving(const AnyField& field, const Vec3& velocity) {
    using namespace detail;
    require_finite(velocity.sum(), "each component of the velocity of a source");
    if (velocity.norm() == 0) {
        return field;
    }
    const auto back = [velocity](const Vec3& x, double t) { return x - t * velocity; };
    AnyField::Parts parts = field.parts();
    for (AnyField::Phase& phase : parts.phases) {
        if (is_batch(phase)) {
            phase = BatchPhase{[back, phase](const Vectors& points, double t) {
                return values_at(
                    phase, tabulate(points.rows(), [&](Index i) { return back(at(points, i), t); }),
                    t);
            }};
        } else if (!is_uniform(phase)) {
            phase = [back, phase](const Vec3& x, double t) { return phase(back(x, t), t); };
        }
    }
    parts.sources.clear();
    parts.moving_sources = {
        [back, field](const Vec3& x, double t) { return field.source_distance(back(x, t), t); }};
    // A step then carries it less than a radius, so that it cannot pass a drop unseen.
    parts.timing = [own = parts.timing, speed = velocity.norm()](double t) {
        return own(t) | Timing{.frequency = speed, .irregular = true};
    };
    return AnyField(std::move(parts));
}

FERRODROP_API AnyField about_axis(const AnyField& field, const Vec3& axis) {
    using namespace detail;
    require_positive(axis.norm(), "the length of a field's axis");
    const Vec3 z = direction_of(axis);
    // The turn is about this line, which for -z is x.
    const Vec3 line = z.x() == 0 && z.y() == 0 ? Vec3(1, 0, 0) : direction_of({-z.y(), z.x(), 0});
    const double sine = std::hypot(z.x(), z.y());
    AnyField::Parts parts = field.parts();
    for (AnyField::Phase& phase : parts.phases) {
        if (!is_uniform(phase)) {
            throw InputError("only a uniform field can be turned to another axis");
        }
        phase = UniformPhase{[=, own = phase](double t) {
            const Vec3 h = own({0, 0, 0}, t);
            return h.dot(line) * line + z.z() * across(h, line) + sine * Vec3(line.cross(h));
        }};
    }
    return AnyField(std::move(parts));
}

}  // namespace ferrodrop
#endif
