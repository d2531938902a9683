/// Polynomial interpolation through 13 equally spaced values, about the middle one.
#pragma once

#include <array>

namespace ferrodrop::detail {

struct Stencil {
    /// The values on each side of the middle one.
    static constexpr int reach = 6;
    static constexpr int size = 2 * reach + 1;
    using Shares = std::array<double, size>;

    /// Lagrange's weights at a distance t from the middle. Those of the other values vanish as t
    /// does, without rounding error, which singular kernels rely on.
    constexpr explicit Stencil(double t) {
        // The products of (t - k) over the points before each one, and their derivatives.
        double product = 1;
        double rate = 0;
#pragma GCC unroll 13
        for (int k = 0; k < size; ++k) {
            value[k] = product;
            slope[k] = rate;
            rate = rate * (t + (reach - k)) + product;
            product *= t + (reach - k);
        }
        product = 1 / 479001600.0;  // 12!
        rate = 0;
        double binomial = 1;
#pragma GCC unroll 13
        for (int k = size - 1; k >= 0; --k) {
            slope[k] = binomial * (slope[k] * product + value[k] * rate);
            value[k] *= binomial * product;
            rate = rate * (t + (reach - k)) + product;
            product *= t + (reach - k);
            binomial = -binomial * k / (size - k);
        }
    }

    /// The weights of the second derivative at the middle, for differences from the middle value.
    static constexpr Shares bend() {
        Shares shares = Stencil(0).slope;
        for (int k = 0; k < size; ++k) {
            shares[k] = k == reach ? 0 : 2 * shares[k] / (k - reach);
        }
        return shares;
    }

    /// The sum of the shares of the differences from `middle[0]`.
    static double change(const Shares& shares, const double* middle) {
        double sum = 0;
#pragma GCC unroll 13
        for (int k = 0; k < size; ++k) {
            sum += shares[k] * (middle[k - reach] - middle[0]);
        }
        return sum;
    }

    Shares value{};
    Shares slope{};
};

}  // namespace ferrodrop::detail
