/// The matrix of a Layer.
#pragma once

#include "ferrodrop/linear/dense_lu.hpp"
#include "ferrodrop/operators/layer.hpp"

namespace ferrodrop {

/// It acts on `density.reshaped()`, which has the first component of all nodes, then the second,
/// and so on. It costs one application for each column.
/// @throws InputError if it would need more than `max_bytes`.
inline Table dense(const Layer& layer, double max_bytes = 8e9) {
    const Index rows = layer.to().size();
    const TableShape from = layer.from();
    if (const double bytes = 8.0 * rows * from.size(); !(bytes <= max_bytes)) {
        throw InputError(detail::text("a dense matrix of ", rows, " by ", from.size(), " needs ",
                                      bytes, " bytes, but max_bytes is ", max_bytes));
    }
    return detail::matrix_of(layer, rows, from.rows, from.columns);
}

}  // namespace ferrodrop
