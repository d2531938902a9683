/// Whether a kernel has a symmetry of the surface. A kernel does not declare this, so it is tried.
#pragma once

#include <cmath>

#include "ferrodrop/kernel/kernel.hpp"

namespace ferrodrop::detail {

/// Entry (i, j) of the turn about z of a scalar (size 1) or a vector (size 3).
inline double turn_entry(int size, int i, int j, double angle) {
    if (size != 3 || i == 2 || j == 2) {
        return i == j ? 1 : 0;
    }
    return i == j ? std::cos(angle) : (i - j) * std::sin(angle);
}

/// Whether turning a pair and its density about z, and then mirroring them, does the same to the
/// value. Bit c of `flips` is set if the mirror changes the sign of coordinate c. The pairs are
/// skew, and from far closer than any point of a rule to far apart.
template <Kernel K>
bool has_symmetry(const K& kernel, double angle, unsigned flips = 0) {
    const auto turned = [&]<int N>(const Tuple<double, N>& x) {
        Tuple<double, N> result{};
        for (int entry = 0; entry < N * N; ++entry) {
            const double sign = N == 3 && (flips >> (entry / N) & 1U) != 0 ? -1 : 1;
            result[entry / N] += sign * turn_entry(N, entry / N, entry % N, angle) * x[entry % N];
        }
        return result;
    };
    auto density = Tuple<double, K::inputs>::generate([](int i) { return std::cos(1 + 2 * i); });
    for (int trial = 0; trial < 32; ++trial) {
        const auto unit = [&](double a, double b) {
            const double theta = a * (trial + 1);
            const double phi = b * (trial + 1);
            return Tuple<double, 3>{std::sin(theta) * std::cos(phi),
                                    std::sin(theta) * std::sin(phi), std::cos(theta)};
        };
        const double distance = std::ldexp(1.1, trial - 20);
        const Pair<double> pair{distance * unit(1, 2.3), unit(0.7, 1.9), unit(1.3, 3.7),
                                1 / distance};
        const auto expected = turned(kernel(pair, density));
        const auto found = kernel(Pair<double>{turned(pair.r), turned(pair.source_normal),
                                               turned(pair.target_normal), pair.inverse_distance},
                                  turned(density));
        double size = 0;
        double miss = 0;
        for (int o = 0; o < K::outputs; ++o) {
            size += std::abs(expected[o]);
            miss += std::abs(found[o] - expected[o]);
        }
        if (!(miss <= 1e-10 * size)) {
            return false;
        }
    }
    return true;
}

}  // namespace ferrodrop::detail
