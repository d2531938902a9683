/// The Kernel concept: what a source at x does to a target at y, with r = x - y.
#pragma once

#include <concepts>

#include "ferrodrop/core/declare.hpp"
#include "ferrodrop/kernel/functions.hpp"
#include "ferrodrop/kernel/tuple.hpp"

namespace ferrodrop {

/// A source and a target at different places. What a kernel does not read costs nothing.
template <Number T>
struct Pair {
    Tuple<T, 3> r;  ///< Source minus target.
    Tuple<T, 3> source_normal;
    Tuple<T, 3> target_normal;
    T inverse_distance;

    /// 1 / |r|^Power.
    template <int Power>
        requires(Power >= 1)
    T inverse_power() const {
        return detail::power<Power>(inverse_distance);
    }

    /// factor / |r|^Power straight from r, a little faster in a kernel that needs no other power.
    template <int Power>
        requires(Power >= 1)
    T over_power(double factor) const {
        return inverse_sqrt<Power>(dot(r, r), factor);
    }

    template <int Power>
        requires(Power >= 1 && !std::floating_point<T>)
    T over_power(const T& factor) const {
        return factor * over_power<Power>(1.0);
    }

    /// The same two points with their roles exchanged.
    Pair reversed() const { return {-r, target_normal, source_normal, inverse_distance}; }
};

/// A linear map from a density of `inputs` numbers to a value of `outputs` numbers, written once
/// as a template over Number.
template <class K>
concept Kernel = std::copy_constructible<K> &&
                 requires {
                     requires K::inputs >= 1;
                     requires K::outputs >= 1;
                 } &&
                 requires(const K& kernel, Pair<double> pair, Tuple<double, K::inputs> density,
                          Pair<Pack> pairs, Tuple<Pack, K::inputs> densities) {
                     { kernel(pair, density) } -> std::same_as<Tuple<double, K::outputs>>;
                     { kernel(pairs, densities) } -> std::same_as<Tuple<Pack, K::outputs>>;
                 };

/// A Kernel whose principal value over any closed surface through the target is known: a constant
/// density q gives `closed_surface_integral` times q.
template <class K>
concept DoubleLayerKernel = Kernel<K> && K::inputs == K::outputs && requires {
    { K::closed_surface_integral } -> std::convertible_to<double>;
};

namespace detail {

/// It grows as 1/r^2.
template <class K>
concept StronglySingular = Kernel<K> && FERRODROP_SAYS(K, strongly_singular);

/// It can be called with PackOf<float>, and loses no more than its rounding there.
template <class K>
concept InSinglePrecision = Kernel<K> && FERRODROP_SAYS(K, single_precision);

template <class K>
concept HasSymmetricMatrix = Kernel<K> && FERRODROP_SAYS(K, symmetric_matrix);

}  // namespace detail
}  // namespace ferrodrop
