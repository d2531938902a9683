/// The symmetries that change the signs of coordinates: three mirrors, three half turns and the
/// inversion. A drop in a rotating field keeps three of them.
#pragma once

#include <cmath>
#include <vector>

#include "ferrodrop/mesh/spectral/sphere_grid.hpp"

namespace ferrodrop::detail {

struct Mirror {
    /// Bit c is set if coordinate c changes its sign.
    unsigned flips = 0;

    double sign(int axis) const { return (flips >> axis & 1U) != 0 ? -1 : 1; }

    /// Of one component of a scalar (size 1) or a vector (size 3).
    double sign(int size, int component) const { return size == 3 ? sign(component) : 1; }

    /// Y(S u) over Y(u).
    double parity(const Harmonic& h) const {
        return ((h.m % 2 == 1) != h.sine ? sign(0) : 1) * (h.sine ? sign(1) : 1) *
               ((h.l + h.m) % 2 == 1 ? sign(2) : 1);
    }

    /// The grid must have an even number of longitudes.
    Index image(const SphereGrid& grid, Index point) const {
        const Index count = grid.longitudes();
        const Index ring = point / count;
        const Index turned =
            (sign(0) < 0 ? count / 2 : 0) + (sign(0) == sign(1) ? 1 : -1) * (point % count);
        return (sign(2) < 0 ? grid.rings() - 1 - ring : ring) * count + (turned + count) % count;
    }
};

/// Those, apart from the identity, under which the surface and its parametrisation stay the same,
/// to rounding error.
inline std::vector<Mirror> mirrors_of(const Harmonics& harmonics, const Vectors& series) {
    std::vector<Mirror> found;
    for (Mirror mirror{1}; mirror.flips < 8; ++mirror.flips) {
        double kept = 0;
        double broken = 0;
        for (const Harmonic& h : harmonics.all()) {
            for (int c = 0; c < 3 && h.l > 0; ++c) {
                (mirror.parity(h) == mirror.sign(c) ? kept : broken) +=
                    std::pow(series(h.index, c), 2);
            }
        }
        if (broken <= 1e-22 * kept) {
            found.push_back(mirror);
        }
    }
    return found;
}

/// Makes those symmetries exact, since in a long run rounding errors would grow out of them.
inline void clear_rounding(const Harmonics& harmonics, Vectors& series) {
    for (const Mirror mirror : mirrors_of(harmonics, series)) {
        for (const Harmonic& h : harmonics.all()) {
            for (int c = 0; c < 3 && h.l > 0; ++c) {
                series(h.index, c) *= mirror.parity(h) == mirror.sign(c) ? 1 : 0;
            }
        }
    }
}

}  // namespace ferrodrop::detail
