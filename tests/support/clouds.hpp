// Clouds and a user's kernel for the tests of summations.
#pragma once

#include "ferrodrop/summation/summation.hpp"

#include "support/random.hpp"

namespace support {

inline fd::Cloud random_cloud(fd::Index size, unsigned seed) {
    return {random_table(size, 3, seed), random_table(size, 3, seed + 1000)};
}

// A spiral on the unit sphere. With `grading` above 1 it crowds towards the north pole.
inline fd::Cloud spiral_cloud(fd::Index size, double grading = 1) {
    fd::Vectors points(size, 3);
    for (fd::Index i = 0; i < size; ++i) {
        const double depth = 2 * std::pow((i + 0.5) / size, grading);
        const double radius = std::sqrt(depth * (2 - depth));
        const double angle = i * fd::pi * (3 - std::sqrt(5.0));
        points.row(i) << radius * std::cos(angle), radius * std::sin(angle), 1 - depth;
    }
    return {points, points};
}

inline double relative_error(const fd::Table& values, const fd::Table& exact) {
    return (values - exact).norm() / exact.norm();
}

// Has a parameter, reads both normals, is not symmetric, and is finite at zero distance.
struct ScreenedKernel {
    static constexpr int inputs = 2;
    static constexpr int outputs = 1;
    double decay = 1.5;

    template <fd::Number T>
    fd::Tuple<T, 1> operator()(const fd::Pair<T>& pair, const fd::Tuple<T, 2>& density) const {
        const T screening = fd::exp(T(-decay) * fd::sqrt(dot(pair.r, pair.r)));
        return {screening * (density[0] * (T(1) + dot(pair.r, pair.source_normal)) +
                             density[1] * dot(pair.source_normal, pair.target_normal))};
    }
};

}  // namespace support
