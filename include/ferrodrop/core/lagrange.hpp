/// Interpolation by a polynomial through a few places.
#pragma once

#include <vector>

namespace ferrodrop::detail {

/// The share that the value at each of the distinct places has in that at x.
inline std::vector<double> lagrange_weights(const std::vector<double>& places, double x) {
    std::vector<double> weights(places.size(), 1);
    for (std::size_t k = 0; k < places.size(); ++k) {
        for (std::size_t other = 0; other < places.size(); ++other) {
            weights[k] *= other == k ? 1 : (x - places[other]) / (places[k] - places[other]);
        }
    }
    return weights;
}

}  // namespace ferrodrop::detail
