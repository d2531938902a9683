/// Where the rings of an axisymmetric mesh belong.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/calculus.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop::detail {

/// Beyond this the stencils no longer follow the curve.
inline constexpr double widest_ring_angle = 0.32;

/// The angle by which the meridian may turn from ring to ring. The interpolation is of twelfth
/// order.
inline double ring_angle(double tolerance) {
    return 0.4 * std::pow(std::clamp(tolerance, 1e-12, 1e-2), 1.0 / 12);
}

/// The inverse of the length on which the solution varies, on a drop of this radius. A tube or a
/// cone varies more slowly than it is wide, and so does the flow in a film of this width.
inline double variation_rate(double along, double around, double film, double radius) {
    return std::sqrt(along * along + around * around / 9 + 1 / (4 * film * film) +
                     1 / (9 * radius * radius));
}

/// The angle at a feature that is so many times finer than its drop. A small one carries a small
/// share of the error.
inline double eased_angle(double angle, double fineness) {
    const double eased = angle * std::pow(1 + std::pow(fineness / 8, 2), 1.0 / 8);
    return 1 / std::pow(std::pow(eased, -8) + std::pow(widest_ring_angle, -8), 1.0 / 8);
}

/// How many rings should take the place of each step of a meridian. Each step asks for a
/// spacing h, and for sqrt(h^2 + (angle d)^2) at a distance d. A mean of high power joins these,
/// since the plain minimum has corners, which would spoil the order of the interpolation.
inline Scalars graded_demand(const Scalars& steps, const Scalars& rates, double radius,
                             double angle, double finest) {
    const Index count = steps.size();
    const Scalars angles =
        tabulate(count, [&](Index k) { return eased_angle(angle, rates[k] * radius); });
    // Each size over its angle, squared.
    const Scalars cores = tabulate(count, [&](Index k) {
        return std::pow(std::max(1 / rates[k], finest * radius / angles[k]), 2);
    });
    const Scalars shares = tabulate(count, [&](Index k) {
        return 2 / pi * steps[k] / (std::sqrt(cores[k]) * std::pow(angles[k], 4));
    });
    // Distances are chords of the circle that the meridian and its mirror image make.
    const Mirrored arc = running_sum(steps);
    const double circle = steps.sum() / pi;
    const Scalars x = tabulate(count, [&](Index k) { return circle * std::cos(arc[k] / circle); });
    const Scalars y = tabulate(count, [&](Index k) { return circle * std::sin(arc[k] / circle); });
    return tabulate(count, [&](Index k) {
        double sum = 0;
        for (Index j = 0; j < count; ++j) {
            const double common = cores[j] + (x[j] - x[k]) * (x[j] - x[k]);
            const double direct = common + (y[j] - y[k]) * (y[j] - y[k]);
            const double mirrored = common + (y[j] + y[k]) * (y[j] + y[k]);
            sum += shares[j] * (1 / (direct * direct) + 1 / (mirrored * mirrored));
        }
        return steps[k] * std::sqrt(std::sqrt(sum));
    });
}

/// The values of u that divide a demand into `count` equal parts, at their middles.
inline Scalars even_places(const Scalars& demand, Index count) {
    const Mirrored met = running_sum(demand);
    const double each = demand.sum() / count;
    return tabulate(count, [&](Index k) { return met.inverse((k + 0.5) * each); });
}

/// The number of rings that meets a demand.
inline Index ring_count(const Scalars& demand) {
    const auto panels =
        static_cast<Index>(std::ceil(std::min(demand.sum(), 1e8) / Meridian::panel));
    return std::max(Meridian::fewest_rings, panels * Meridian::panel);
}

/// How far each ring has slid from a smooth sequence, in units of u: the sixth difference along the
/// curve, scaled so that it is the whole of a zigzag. No force resists such sliding, and it grows
/// where a curved part advances.
inline Scalars zigzag(const Meridian& curve) {
    static constexpr Stencil::Shares sixth{0, 0, 0, -1, 6, -15, 20, -15, 6, -1, 0, 0, 0};
    return tabulate(curve.rings(), [&](Index k) {
        const double r_u = curve.r.slope(k);
        const double z_u = curve.z.slope(k);
        return (curve.r.change(sixth, k) * r_u + curve.z.change(sixth, k) * z_u) /
               (64 * (r_u * r_u + z_u * z_u));
    });
}

/// By how many steps each end of a meridian has left its wall.
inline std::array<double, 2> overhangs(const Meridian& curve, const WallEnds& walls) {
    std::array<double, 2> beyond{};
    for (int side = 0; side < 2; ++side) {
        for (int round = 0; round < 3 && walls[side]; ++round) {
            const double u = curve.end(side) - beyond[side];
            const MeridianPoint point = curve.at(0, u);
            beyond[side] += (curve.z(u) - *walls[side]) / (point.nr * point.speed);
        }
    }
    return beyond;
}

/// The places are shifted so that the ends return to their walls.
inline Profile rings_at(const Meridian& curve, Scalars places, const WallEnds& walls = {}) {
    const auto [first, last] = overhangs(curve, walls);
    for (double& u : places) {
        u -= first + (last - first) * (u + 0.5) / curve.rings();
    }
    Profile rings(places.size(), 2);
    for (Index k = 0; k < places.size(); ++k) {
        rings(k, 0) = curve.r(places[k]);
        rings(k, 1) = curve.z(places[k]);
    }
    return rings;
}

}  // namespace ferrodrop::detail
