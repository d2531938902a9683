/// The one inner loop of spectral assembly: out_i = sum over j of w_ij in_j, where w is a table of
/// numbers and each item is a few packs. The lanes of a pack belong to different targets.
#pragma once

#include <array>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/pack.hpp"

namespace ferrodrop::detail {

/// A view of every few rows and columns of a table.
struct Weights {
    const double* data;
    Index rows;
    Index cols;
    Index row_stride;
    Index col_stride;

    static Weights of(const Table& table) {
        return {table.data(), table.rows(), table.cols(), 1, table.rows()};
    }
    Weights transposed() const { return {data, cols, rows, col_stride, row_stride}; }
};

/// Items that lie `stride` packs apart.
struct Strip {
    Pack* data;
    Index stride;
};

enum class Store { overwrite, add };

/// Holds Rows x Fields sums in registers; the rows left over go to narrower blocks.
template <int Rows, int Fields>
void combine_rows(const Weights& w, Index row, Strip in, Strip out, Store store) {
    for (; row + Rows <= w.rows; row += Rows) {
        std::array<Pack, Rows * Fields> sums;
        Pack* const target = out.data + row * out.stride;
#pragma GCC unroll 24
        for (int k = 0; k < Rows * Fields; ++k) {
            sums[k] = store == Store::add ? target[k / Fields * out.stride + k % Fields] : Pack(0);
        }
        const double* weight = w.data + row * w.row_stride;
        const Pack* item = in.data;
        for (Index j = 0; j < w.cols; ++j, weight += w.col_stride, item += in.stride) {
#pragma GCC unroll 24
            for (int k = 0; k < Rows * Fields; ++k) {
                sums[k] += Pack(weight[k / Fields * w.row_stride]) * item[k % Fields];
            }
        }
#pragma GCC unroll 24
        for (int k = 0; k < Rows * Fields; ++k) {
            target[k / Fields * out.stride + k % Fields] = sums[k];
        }
    }
    if constexpr (Rows > 1) {
        combine_rows<Rows / 2, Fields>(w, row, in, out, store);
    }
}

inline void combine(const Weights& w, Strip in, Strip out, int fields,
                    Store store = Store::overwrite) {
    for (; fields >= 3; fields -= 3, in.data += 3, out.data += 3) {
        combine_rows<4, 3>(w, 0, in, out, store);
    }
    for (; fields > 0; --fields, ++in.data, ++out.data) {
        combine_rows<8, 1>(w, 0, in, out, store);
    }
}

}  // namespace ferrodrop::detail
