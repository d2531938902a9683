/// Kernels made from other kernels.
#pragma once

#include <array>

#include "ferrodrop/kernel/kernel.hpp"

namespace ferrodrop {
namespace detail {

/// The whole matrix of K times a weight. Output i * K::outputs + o is the response o to input i.
/// A kernel may supply it as a member `matrix(pair, weight)`.
template <Kernel K>
struct MatrixOf {
    static constexpr int inputs = 1;
    static constexpr int outputs = K::inputs * K::outputs;
    K kernel;

    template <Number T>
    Tuple<T, outputs> operator()(const Pair<T>& pair, const Tuple<T, 1>& weight) const {
        constexpr bool has_matrix = requires { kernel.matrix(pair, weight[0]); };
        FERRODROP_CHECK_DECLARED(K, matrix, has_matrix, "matrix(pair, weight) const");
        if constexpr (has_matrix) {
            return kernel.matrix(pair, weight[0]);
        } else {
            return concatenate<K::inputs>([&](int input) {
                return kernel(pair, Tuple<T, K::inputs>::generate(
                                        [&](int i) { return i == input ? weight[0] : T(0); }));
            });
        }
    }
};

/// The six entries that differ, of a 3 by 3 matrix whose kernel declares `symmetric_matrix`.
template <Kernel K>
    requires(HasSymmetricMatrix<K> && K::inputs == 3 && K::outputs == 3)
struct HalfMatrixOf {
    static constexpr int inputs = 1;
    static constexpr int outputs = 6;
    static constexpr bool single_precision = InSinglePrecision<K>;
    /// Which output each entry of MatrixOf is.
    static constexpr std::array places{0, 1, 2, 1, 3, 4, 2, 4, 5};
    K kernel;

    template <Number T>
    Tuple<T, 6> operator()(const Pair<T>& pair, const Tuple<T, 1>& weight) const {
        auto all = MatrixOf<K>{kernel}(pair, weight);
        return {all[0], all[1], all[2], all[4], all[5], all[8]};
    }
};

/// K on `Sets` densities at once. What does not depend on the density is computed only once.
template <Kernel K, int Sets>
struct SideBySide {
    static constexpr int inputs = Sets * K::inputs;
    static constexpr int outputs = Sets * K::outputs;
    K kernel;

    template <Number T>
    Tuple<T, outputs> operator()(const Pair<T>& pair, const Tuple<T, inputs>& densities) const {
        return concatenate<Sets>([&](int set) {
            return kernel(pair, Tuple<T, K::inputs>::generate(
                                    [&](int i) { return densities[set * K::inputs + i]; }));
        });
    }
};

}  // namespace detail

/// K with source and target exchanged, and its matrix transposed. Its layer is the adjoint of that
/// of K under the surface integral.
template <Kernel K>
struct Adjoint {
    static constexpr int inputs = K::outputs;
    static constexpr int outputs = K::inputs;
    static constexpr bool strongly_singular = detail::StronglySingular<K>;
    static constexpr bool symmetric_matrix = detail::HasSymmetricMatrix<K>;
    static constexpr bool single_precision = detail::InSinglePrecision<K>;
    K kernel;

    template <Number T>
    Tuple<T, outputs> operator()(const Pair<T>& pair, const Tuple<T, inputs>& density) const {
        if constexpr (symmetric_matrix || inputs * outputs == 1) {
            return kernel(pair.reversed(), density);
        } else {
            auto matrix = detail::MatrixOf<K>{kernel}(pair.reversed(), Tuple<T, 1>{T(1)});
            return Tuple<T, outputs>::generate([&](int o) {
                T sum = 0;
                for (int i = 0; i < inputs; ++i) {
                    sum += matrix[o * inputs + i] * density[i];
                }
                return sum;
            });
        }
    }
};

template <Kernel K>
Adjoint(K) -> Adjoint<K>;

/// a A + b B, whose pairs are visited once. A may have a shorter formula for that, as `plus`.
template <Kernel A, Kernel B>
    requires(A::inputs == B::inputs && A::outputs == B::outputs)
struct KernelSum {
    static constexpr int inputs = A::inputs;
    static constexpr int outputs = A::outputs;
    static constexpr bool strongly_singular =
        detail::StronglySingular<A> || detail::StronglySingular<B>;
    double a;
    A first;
    double b;
    B second;

    template <Number T>
    Tuple<T, outputs> operator()(const Pair<T>& pair, const Tuple<T, inputs>& density) const {
        if constexpr (requires { first.plus(a, second, b, pair, density); }) {
            return first.plus(a, second, b, pair, density);
        } else {
            return T(a) * first(pair, density) + T(b) * second(pair, density);
        }
    }
};

template <Kernel A, Kernel B>
KernelSum(double, A, double, B) -> KernelSum<A, B>;

}  // namespace ferrodrop
