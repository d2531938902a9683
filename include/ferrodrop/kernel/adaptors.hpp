/// Kernels made from other kernels.
#pragma once

#include <array>

#include "ferrodrop/kernel/kernel.hpp"

namespace ferrodrop::detail {

/// K with source and target exchanged: the adjoint of a kernel whose matrix is symmetric.
template <Kernel K>
struct Reversed {
    static constexpr int inputs = K::inputs;
    static constexpr int outputs = K::outputs;
    K kernel;

    template <Number T>
    Tuple<T, outputs> operator()(const Pair<T>& pair, const Tuple<T, inputs>& density) const {
        return kernel(pair.reversed(), density);
    }
};

/// The whole matrix of K times a weight. Output i * K::outputs + o is the response o to input i.
/// A kernel may supply it as a member `matrix(pair, weight)`.
template <Kernel K>
struct MatrixOf {
    static constexpr int inputs = 1;
    static constexpr int outputs = K::inputs * K::outputs;
    K kernel;

    template <Number T>
    Tuple<T, outputs> operator()(const Pair<T>& pair, const Tuple<T, 1>& weight) const {
        if constexpr (requires { kernel.matrix(pair, weight[0]); }) {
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
    requires(K::symmetric_matrix && K::inputs == 3 && K::outputs == 3)
struct HalfMatrixOf {
    static constexpr int inputs = 1;
    static constexpr int outputs = 6;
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

}  // namespace ferrodrop::detail
