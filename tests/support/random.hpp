// Seeded random arrays.
#pragma once

#include <random>

#include "ferrodrop/core/arrays.hpp"

namespace fd = ferrodrop;

namespace support {

// Entries uniform in [-1, 1].
inline fd::Table random_table(fd::Index rows, fd::Index columns, unsigned seed) {
    std::mt19937 engine(seed);
    std::uniform_real_distribution<double> uniform(-1, 1);
    fd::Table table(rows, columns);
    for (fd::Index i = 0; i < table.size(); ++i) {
        table(i) = uniform(engine);
    }
    return table;
}

inline fd::Mat3 random_rotation(unsigned seed) {
    const Eigen::Vector4d coefficients = random_table(4, 1, seed);
    return Eigen::Quaterniond(coefficients).normalized().toRotationMatrix();
}

}  // namespace support
