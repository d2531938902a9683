/// Kernels made from other kernels.
#pragma once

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
