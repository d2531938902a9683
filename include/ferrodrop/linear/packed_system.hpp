/// Small symmetric positive definite systems, one in each SIMD lane, solved by L D L^T.
#pragma once

#include <array>

#include "ferrodrop/core/pack.hpp"

namespace ferrodrop::detail {

template <int N>
    requires(N > 0)
struct PackedSystem {
    using Column = std::array<Pack, N>;
    /// The lower triangle; after `factor`, L below the diagonal and 1/D on it.
    std::array<Column, N> rows;

    void factor() {
        for (int i = 0; i < N; ++i) {
            Column scaled = rows[i];
            for (int j = 0; j <= i; ++j) {
                Pack sum = scaled[j];
                for (int k = 0; k < j; ++k) {
                    sum -= scaled[k] * rows[j][k];
                }
                scaled[j] = sum;
                rows[i][j] = j < i ? sum * rows[j][j] : 1 / sum;
            }
        }
    }

    Column solve(Column x) const {
        for (int k = 0; k < N; ++k) {
            for (int i = k + 1; i < N; ++i) {
                x[i] -= rows[i][k] * x[k];
            }
            x[k] *= rows[k][k];
        }
        for (int k = N - 1; k > 0; --k) {
            for (int i = 0; i < k; ++i) {
                x[i] -= rows[k][i] * x[k];
            }
        }
        return x;
    }
};

}  // namespace ferrodrop::detail
