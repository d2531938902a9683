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
template <Kernel K>
struct MatrixOf {
    static constexpr int inputs = 1;
    static constexpr int outputs = K::inputs * K::outputs;
    K kernel;

    template <Number T>
    Tuple<T, outputs> operator()(const Pair<T>& pair, const Tuple<T, 1>& weight) const {
        return Tuple<T, outputs>::generate([&](int entry) {
            const auto unit = Tuple<T, K::inputs>::generate(
                [&](int i) { return i == entry / K::outputs ? weight[0] : T(0); });
            return kernel(pair, unit)[entry % K::outputs];
        });
    }
};

}  // namespace ferrodrop::detail
