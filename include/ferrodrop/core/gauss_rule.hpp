/// The Gauss-Legendre rule on [-1, 1], from right to left.
#pragma once

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

struct GaussRule {
    FERRODROP_API explicit GaussRule(int count);

    Scalars points;
    Scalars weights;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
#include <boost/math/special_functions/legendre.hpp>
#include <vector>

namespace ferrodrop::detail {

FERRODROP_API GaussRule::GaussRule(int count) : points(count), weights(count) {
    using Plain = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    const std::vector<double> zeros = boost::math::legendre_p_zeros<double>(count, Plain{});
    for (int i = 0; i < std::ssize(zeros); ++i) {
        const double x = zeros[zeros.size() - 1 - i];
        const double slope = boost::math::legendre_p_prime(count, x, Plain{});
        points[count - 1 - i] = -x;
        points[i] = x;
        weights[i] = weights[count - 1 - i] = 2 / ((1 - x * x) * slope * slope);
    }
}

}  // namespace ferrodrop::detail
#endif
