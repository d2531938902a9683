/// Products with the columns of a small matrix, whose rows fill whole packs.
#pragma once

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/kernel/tuple.hpp"

namespace ferrodrop::detail {

inline double inner_product(const double* a, const double* b, Index rows) {
    Pack sum = 0;
    for (Index row = 0; row < rows; row += Pack::width) {
        sum += Pack::load(a + row) * Pack::load(b + row);
    }
    return sum.sum();
}

/// y = scale * (y - A x), for A stored by columns.
[[gnu::flatten]] inline void subtract_columns(double* y, const double* a, Index rows,
                                              const double* x, Index columns, double scale) {
    Index row = 0;
    const auto sweep = [&]<int Packs>() {
        for (; row + Packs * Pack::width <= rows; row += Packs * Pack::width) {
            const auto load = [row](const double* from) {
                return Tuple<Pack, Packs>::generate(
                    [&](int p) { return Pack::load(from + row + p * Pack::width); });
            };
            auto sum = load(y);
            for (Index j = 0; j < columns; ++j) {
                sum = sum - Pack(x[j]) * load(a + j * rows);
            }
            sum.generate([&](int p) {
                (scale * sum[p]).store(y + row + p * Pack::width);
                return sum[p];
            });
        }
    };
    sweep.operator()<6>();
    sweep.operator()<3>();
    sweep.operator()<2>();
    sweep.operator()<1>();
}

}  // namespace ferrodrop::detail
