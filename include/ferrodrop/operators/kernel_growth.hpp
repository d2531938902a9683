/// How fast a kernel grows as its source nears its target on a smooth surface.
#pragma once

#include <cmath>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/kernel/adaptors.hpp"

namespace ferrodrop::detail {

/// r |K| for two points at a distance r, far below the spacing, on a surface with no symmetry
/// by which its terms could cancel to rounding error.
template <Kernel K>
double scaled_size(const K& kernel, double spacing, double share) {
    const double r = share * spacing;
    const Tuple<double, 3> along{2.0 / 7, 3.0 / 7, 6.0 / 7};
    const Tuple<double, 3> aside{6.0 / 7, 2.0 / 7, -3.0 / 7};
    const auto normal = cross(along, aside);
    const auto turn = share * (0.11 * along + 0.07 * aside);
    const Pair<double> pair{r * (along + (0.13 * share * share) * normal), normal + turn,
                            normal - turn, 1 / r};
    double size = 0;
    for (const double entry : MatrixOf<K>{kernel}(pair, Tuple<double, 1>{r}).items) {
        size += std::abs(entry);
    }
    return size;
}

/// Whether it grows faster than 1/r^2 off the surface, as the stress of a double layer does.
template <Kernel K>
bool is_hypersingular(const K& kernel) {
    const auto size = [&](double r) {
        const Pair<double> pair{
            {r * 2 / 7, r * 3 / 7, r * 6 / 7}, {0.6, 0, 0.8}, {0, 0.8, 0.6}, 1 / r};
        double sum = 0;
        for (const double entry : MatrixOf<K>{kernel}(pair, Tuple<double, 1>{r * r}).items) {
            sum += std::abs(entry);
        }
        return sum;
    };
    return size(1e-7) > 3 * size(1e-6);
}

/// @throws InputError if the kernel grows faster than 1/r^2, which no subtraction makes up for.
template <Kernel K>
void require_integrable(const K& kernel, double spacing) {
    if (scaled_size(kernel, spacing, 1e-4) > 30 * scaled_size(kernel, spacing, 1e-3)) {
        throw InputError(
            "the kernel grows faster than 1/r^2, so it has no layer on the surface; `potential` "
            "gives "
            "its limit from either side");
    }
}

/// @throws InputError also if it grows faster than 1/r without saying so.
template <Kernel K>
void require_stated_growth(const K& kernel, double spacing) {
    require_integrable(kernel, spacing);
    if (!StronglySingular<K> &&
        scaled_size(kernel, spacing, 1e-4) > 2 * scaled_size(kernel, spacing, 1e-3)) {
        throw InputError(
            "the kernel grows faster than 1/r; one that grows as 1/r^2 needs both subtracted_layer "
            "and `FERRODROP_DECLARE(strongly_singular);`");
    }
}

}  // namespace ferrodrop::detail
