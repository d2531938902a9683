/// The Field concept: the applied magnetic field, in units of H0.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <limits>
#include <ranges>
#include <type_traits>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/declare.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop {

/// H(x, t), free of curl and divergence in and around each drop, or a uniform H(t). Copying is
/// checked last, since for a type that holds an AnyField it would ask for this concept again.
template <class F>
concept InstantField = (requires(const F& field, Vec3 x, double t) {
    { field(x, t) } -> OwnsItsNumbers<Vec3>;
} || requires(const F& field, double t) {
    { field(t) } -> OwnsItsNumbers<Vec3>;
}) && std::copy_constructible<F>;

/// An instant field, or one too fast for the drop to follow: then the load is the mean of the
/// loads of its `phases()`. A field that jumps also has `next_switch(t)`, the first jump after t,
/// and one that oscillates has `frequency()`, so that time steps respect them. One with a
/// magnet or a wire has `source_distance(x)`, or `source_distance(x, t)` if that moves, so that
/// drops keep clear of it. Phases that cover half a period, whose other half is their negative,
/// declare `reverses`, and two that stand for a cosine and a sine also declare `is_sine`.
template <class F>
concept Field = InstantField<F> || (requires(const F& field) {
                    requires InstantField<std::ranges::range_value_t<decltype(field.phases())>>;
                } && std::copy_constructible<F>);

/// What time steps must know of a field, a load or a model.
struct Timing {
    /// The first jump after the given time.
    double next_switch = std::numeric_limits<double>::infinity();
    /// The highest angular frequency.
    double frequency = 0;

    /// If not 0, it is a constant plus this many harmonics of the angular frequency `fundamental`.
    /// One step may then span many periods.
    int harmonics = 0;
    double fundamental = 0;
    /// Of a field: whether it has the opposite sign after half a period.
    bool alternates = false;
    /// Whether it may change in a way that the rest does not tell. It then has no harmonics.
    bool irregular = false;
    /// Whether a part has not said how it changes. Only the outputs then tell how long a step may
    /// be.
    bool untold = false;

    /// Of a field that is a constant plus one sine, or only the sine.
    static Timing of_sine(double omega, bool only) {
        return {.frequency = std::abs(omega),
                .harmonics = 1,
                .fundamental = std::abs(omega),
                .alternates = only};
    }

    /// Of the square of a field.
    Timing squared() const {
        return {next_switch,
                frequency,
                alternates ? harmonics : 2 * harmonics,
                alternates ? 2 * fundamental : fundamental,
                false,
                irregular,
                untold};
    }

    /// Of any other function of a field, which has no last harmonic.
    Timing distorted() const {
        return {.next_switch = next_switch,
                .frequency = frequency,
                .irregular = irregular,
                .untold = untold};
    }

    friend Timing operator|(const Timing& a, const Timing& b) {
        Timing both = a.frequency > b.frequency ? a : b;
        both.next_switch = std::min(a.next_switch, b.next_switch);
        both.alternates = a.alternates && b.alternates;
        if (a.frequency > 0 && b.frequency > 0) {
            const bool in_step =
                a.harmonics > 0 && b.harmonics > 0 && a.fundamental == b.fundamental;
            both.harmonics = in_step ? std::max(a.harmonics, b.harmonics) : 0;
        }
        both.irregular = a.irregular || b.irregular;
        both.untold = a.untold || b.untold;
        both.harmonics = both.irregular ? 0 : both.harmonics;
        return both;
    }
};

namespace detail {

// A member that is not const is found too, and fails to compile rather than go unheard.
template <class T>
concept TellsTiming = requires(T& part, double time) { part.timing(time); };
template <class T>
concept TellsSwitch = requires(T& part, double time) { part.next_switch(time); };
template <class T>
concept TellsFrequency = requires(T& part) { part.frequency(); };
template <class T>
concept TellsSource = requires(T& part, const Vec3& x) { part.source_distance(x); };
template <class T>
concept TellsMovingSource =
    requires(T& part, const Vec3& x, double time) { part.source_distance(x, time); };
template <class T>
concept TakesAllPoints =
    requires(T& part, const Vectors& points, double time) { part.at_points(points, time); };

/// A part that does not change in time, or only by its jumps, declares `is_steady`. One that says
/// nothing may do anything.
template <std::copy_constructible T>
Timing timing_of(const T& driver, double time) {
    FERRODROP_CHECK_DECLARED(T, timing, TellsTiming<T>, "Timing timing(double) const");
    FERRODROP_CHECK_DECLARED(T, next_switch, TellsSwitch<T>, "double next_switch(double) const");
    FERRODROP_CHECK_DECLARED(T, frequency, TellsFrequency<T>, "double frequency() const");
    constexpr bool may_change = !FERRODROP_SAYS(T, is_steady);
    Timing timing{.irregular = may_change, .untold = may_change};
    if constexpr (TellsTiming<T>) {
        timing = driver.timing(time);
    }
    if constexpr (TellsSwitch<T>) {
        timing.next_switch = driver.next_switch(time);
    }
    if constexpr (TellsFrequency<T>) {
        timing.frequency = std::abs(driver.frequency());
    }
    return timing;
}

template <std::copy_constructible T>
constexpr bool has_source() {
    FERRODROP_CHECK_DECLARED(T, source_distance, TellsSource<T> || TellsMovingSource<T>,
                             "double source_distance(const Vec3&) const");
    return TellsSource<T> || TellsMovingSource<T>;
}

/// The distance to the nearest magnet or wire of a load or a model, if it tells.
template <std::copy_constructible T>
double source_distance_of(const T& part, const Vec3& x, [[maybe_unused]] double time) {
    if constexpr (TellsMovingSource<T>) {
        return part.source_distance(x, time);
    } else if constexpr (has_source<T>()) {
        return part.source_distance(x);
    } else {
        return std::numeric_limits<double>::infinity();
    }
}

/// A phase that is known to be the same everywhere, so that one call serves all nodes.
struct UniformPhase {
    std::function<Vec3(double)> at_time;

    Vec3 operator()(const Vec3& /*x*/, double time) const { return at_time(time); }
};

inline bool is_uniform(const std::function<Vec3(const Vec3&, double)>& phase) {
    return phase.target<UniformPhase>() != nullptr;
}

/// A phase for which each call is costly, and which therefore takes all points at once.
struct BatchPhase {
    std::function<Vectors(const Vectors&, double)> at_points;

    Vec3 operator()(const Vec3& x, double time) const {
        return at(at_points(tabulate(1, [&](Index /*only*/) { return x; }), time), 0);
    }
};

inline bool is_batch(const std::function<Vec3(const Vec3&, double)>& phase) {
    return phase.target<BatchPhase>() != nullptr;
}

inline Vectors values_at(const std::function<Vec3(const Vec3&, double)>& phase,
                         const Vectors& points, double time) {
    if (is_batch(phase)) {
        return phase.target<BatchPhase>()->at_points(points, time);
    }
    if (is_uniform(phase)) {
        return tabulate(points.rows(), [value = phase({0, 0, 0}, time)](Index) { return value; });
    }
    return tabulate(points.rows(), [&](Index i) { return phase(at(points, i), time); });
}

}  // namespace detail

/// Holds any Field. A field is read a few times per node, so erasing its type costs nothing.
class AnyField {
public:
    using Phase = std::function<Vec3(const Vec3&, double)>;

    struct Parts {
        std::vector<Phase> phases{};
        std::function<Timing(double)> timing{};
        /// The distance from a point to each of the field's sources.
        std::vector<std::function<double(const Vec3&)>> sources{};
        bool reverses = false;
        /// Whether the phases are quarter periods of a constant plus one sine.
        bool is_sine = false;
        /// The same as `sources`, for those that move.
        std::vector<std::function<double(const Vec3&, double)>> moving_sources{};
    };

    explicit AnyField(Parts parts) : parts_(std::move(parts)) {
        if (parts_.phases.empty()) {
            throw InputError("an averaged field needs at least one phase");
        }
    }

    template <class F>
        requires(!std::same_as<F, AnyField> && Field<std::decay_t<F>>)
    AnyField(const F& field) : AnyField(parts_of<std::decay_t<F>>(field)) {}

    /// Explains why a callable is no Field.
    template <class F>
        requires(requires { &F::operator(); } && !Field<F>)
    AnyField(const F& /*field*/) {
        static_assert(Field<F>,
                      "a field needs `Vec3 operator()(double time) const` or "
                      "`Vec3 operator()(const Vec3& x, double time) const`");
    }

    const std::vector<Phase>& phases() const { return parts_.phases; }
    Timing timing(double time) const { return parts_.timing(time); }
    /// Infinite for a field without sources.
    double source_distance(const Vec3& x, double time = 0) const {
        double least = std::numeric_limits<double>::infinity();
        for (const auto& distance : parts_.sources) {
            least = std::min(least, distance(x));
        }
        for (const auto& distance : parts_.moving_sources) {
            least = std::min(least, distance(x, time));
        }
        return least;
    }
    const Parts& parts() const { return parts_; }

private:
    template <Field F>
    static Parts parts_of(const F& field) {
        Parts parts{.timing = [field](double t) { return detail::timing_of(field, t); }};
        const auto note_source = [&parts]<Field Part>(const Part& part) {
            if constexpr (detail::TellsMovingSource<Part>) {
                parts.moving_sources.emplace_back(
                    [part](const Vec3& x, double t) { return part.source_distance(x, t); });
            } else if constexpr (detail::has_source<Part>()) {
                parts.sources.emplace_back(
                    [part](const Vec3& x) { return part.source_distance(x); });
            }
        };
        note_source(field);
        if constexpr (InstantField<F>) {
            parts.phases.push_back(erased(field));
        } else {
            for (const auto& phase : field.phases()) {
                parts.phases.push_back(erased(phase));
                note_source(phase);
            }
            parts.reverses = FERRODROP_SAYS(F, reverses);
            parts.is_sine =
                parts.reverses && parts.phases.size() == 2 && FERRODROP_SAYS(F, is_sine);
        }
        return parts;
    }

    template <InstantField F>
    static Phase erased(const F& field) {
        FERRODROP_CHECK_DECLARED(F, at_points, detail::TakesAllPoints<F>,
                                 "Vectors at_points(const Vectors&, double) const");
        if constexpr (detail::TakesAllPoints<F>) {
            return detail::BatchPhase{[field](const Vectors& points, double t) -> Vectors {
                const Table values = field.at_points(points, t);
                if (values.rows() != points.rows() || values.cols() != 3) {
                    throw InputError(detail::text("a field gave ", values.rows(), " by ",
                                                  values.cols(), " values for ", points.rows(),
                                                  " points; it must give a vector for each"));
                }
                return values;
            }};
        } else if constexpr (std::invocable<const F&, Vec3, double>) {
            return [field](const Vec3& x, double t) -> Vec3 { return field(x, t); };
        } else {
            return detail::UniformPhase{[field](double t) -> Vec3 { return field(t); }};
        }
    }

    Parts parts_;
};

}  // namespace ferrodrop
