/// The upright box around some points.
#pragma once

#include <algorithm>
#include <cmath>

#include "ferrodrop/core/arrays.hpp"

namespace ferrodrop::detail {

struct Bounds {
    Vec3 low{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Vec3 high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

    void add(const Vec3& point) {
        low = from_entries<Vec3>([&](int c) { return std::min(low[c], point[c]); });
        high = from_entries<Vec3>([&](int c) { return std::max(high[c], point[c]); });
    }

    bool meets(const Bounds& other) const {
        return (high - other.low).minCoeff() >= 0 && (other.high - low).minCoeff() >= 0;
    }

    Vec3 centre() const { return (low + high) / 2; }

    int longest_side() const {
        const Vec3 sides = high - low;
        return static_cast<int>(std::max_element(sides.data(), sides.data() + 3) - sides.data());
    }
};

}  // namespace ferrodrop::detail
