/// Integration around a ring, for a kernel that peaks where the ring passes its target.
/// With d their least distance and rho^2 the product of their radii, the integrand is singular at
/// phi = +-i d/rho. Every rule covers 0 < phi < pi, with an error of about 1e-10.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "ferrodrop/core/gauss_rule.hpp"

namespace ferrodrop::detail {

struct AzimuthRule {
    /// 1 - cos phi, which keeps its digits at small angles.
    std::vector<double> versines;
    std::vector<double> sines;
    std::vector<double> weights;

    /// The rules from the coarsest on. The length of each is a multiple of any Pack's width.
    /// Out of line, or each flattened loop would get its own copy of their making.
    [[gnu::noinline]] static const AzimuthRule* all() {
        static const std::vector<AzimuthRule> rules = [] {
            std::vector<AzimuthRule> made{even(8), even(16)};
            for (int octave = 1; octave <= octaves; ++octave) {
                made.push_back(
                    crowded(std::ldexp(1.4, -octave), octave < 5 ? 16 : (octave < 11 ? 24 : 32)));
            }
            return made;
        }();
        return rules.data();
    }

    /// The number of the rule for this d^2 and rho^2.
    static int choice(double distance, double radii) {
        if (!(distance < radii)) {
            return distance < 6 * radii ? 1 : 0;
        }
        const int exponent =
            static_cast<int>(std::bit_cast<std::uint64_t>(distance / radii) >> 52) - 1023;
        return 1 + std::clamp((1 - exponent) / 2, 1, octaves);
    }

private:
    static constexpr int octaves = 40;

    void add(double phi, double weight) {
        versines.push_back(2 * std::pow(std::sin(phi / 2), 2));
        sines.push_back(std::sin(phi));
        weights.push_back(weight);
    }

    static AzimuthRule even(int count) {
        AzimuthRule rule;
        for (int k = 0; k < count; ++k) {
            rule.add(pi * (k + 0.5) / count, pi / count);
        }
        return rule;
    }

    /// Gauss points in s, with phi = width sinh s (Johnston and Elliott, 2005).
    static AzimuthRule crowded(double width, int count) {
        const GaussRule gauss(count);
        const double half = std::asinh(pi / width) / 2;
        AzimuthRule rule;
        for (int k = 0; k < count; ++k) {
            const double s = half * (1 + gauss.points[k]);
            rule.add(width * std::sinh(s), half * gauss.weights[k] * width * std::cosh(s));
        }
        return rule;
    }
};

}  // namespace ferrodrop::detail
