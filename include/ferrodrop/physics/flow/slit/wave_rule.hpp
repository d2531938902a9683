/// Which horizontal waves hold the later images between two planes, and for which sources and
/// targets. Their number grows as the square of the distance that they span, so sources are taken
/// in groups, each with the targets near it.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/bounds.hpp"
#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/gauss_rule.hpp"

namespace ferrodrop::detail {

struct Slit {
    double floor, ceiling, tolerance;

    double width() const { return ceiling - floor; }

    /// Beyond this distance from the middle of sources of this radius, their flow is Hele-Shaw's,
    /// and its series converges fast. All other modes decay as exp(-pi r/W) or faster.
    double near_radius(double radius) const {
        return std::max(radius + width() * (1 - std::log(tolerance)) / pi, 1.5 * radius);
    }
};

/// A polar rule in the plane of the wave vectors.
class WaveRule {
public:
    struct Circle {
        double k, weight;
        /// The highest azimuthal number that matters.
        int order;
    };

    /// It serves no pair that lies further apart than `longest`.
    FERRODROP_API WaveRule(const Vectors& sources, const Vectors& targets, const Slit& slit,
                           double longest = HUGE_VAL);

    std::vector<Circle> circles;
    Vec3 origin;

private:
    static constexpr double most_circles = 3000;
};

struct SourceGroup {
    std::vector<Index> sources;
    /// The targets.
    std::vector<Index> near{}, far{};
    /// Of the sources, as seen from above.
    Vec3 centre{0, 0, 0};
    double radius = 0;
};

/// The cheapest groups that halving finds, or just one.
FERRODROP_API std::vector<SourceGroup> source_groups(const Vectors& sources, const Vectors& targets,
                                                     const Slit& slit, bool just_one);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

inline double level_distance(const Vec3& a, const Vec3& b) {
    return std::sqrt(std::pow(a.x() - b.x(), 2) + std::pow(a.y() - b.y(), 2));
}

FERRODROP_API WaveRule::WaveRule(const Vectors& sources, const Vectors& targets, const Slit& slit,
                                 double longest) {
    const double width = slit.width();
    const Vec3 middle = sources.colwise().mean();
    const auto reach = [&](const Vectors& x) {
        return tabulate(x.rows(), [&](Index i) { return level_distance(at(x, i), middle); })
            .maxCoeff();
    };
    const double span = std::min(reach(sources) + reach(targets), longest);
    // The way to the nearest of the later images.
    const double way = 2 * width - std::max(sources.col(2).maxCoeff() - targets.col(2).minCoeff(),
                                            targets.col(2).maxCoeff() - sources.col(2).minCoeff());
    const double highest = (4 - std::log(slit.tolerance)) / way;
    const double count = -2 * std::log10(slit.tolerance) + highest * (0.3 * span + 0.3 * width);
    if (!(count < most_circles)) {
        throw RunError(text("a drop that is ", span, " wide is too wide for walls that are only ",
                            width, " apart"));
    }
    const GaussRule gauss(static_cast<int>(count));
    for (Index n = 0; n < gauss.points.size(); ++n) {
        const double k = highest / 2 * (1 + gauss.points[n]);
        // By the bound (e x/2n)^n on the Bessel function. A stresslet adds three to the order.
        const double size = std::pow(1 + k * width, 2) * std::exp(-k * way);
        int order = std::max(1, static_cast<int>(k * span));
        while (size * std::pow(std::numbers::e * k * span / (2 * order), order) > slit.tolerance) {
            ++order;
        }
        circles.push_back({k, highest / 2 * gauss.weights[n], order + 3});
    }
    origin = {middle.x(), middle.y(), slit.floor};
}

/// Appends the groups of these sources, and returns their cost in waves at a point.
inline double add_groups(std::vector<SourceGroup>& groups, SourceGroup group,
                         const Vectors& sources, const Vectors& targets, const Slit& slit,
                         bool just_one) {
    Bounds bounds;
    for (const Index i : group.sources) {
        bounds.add({sources(i, 0), sources(i, 1), 0});
        group.centre += at(sources, i) / std::ssize(group.sources);
    }
    for (const Index i : group.sources) {
        group.radius = std::max(group.radius, level_distance(at(sources, i), group.centre));
    }
    const double near_radius = slit.near_radius(group.radius);
    double reach = 0;
    for (Index i = 0; i < targets.rows(); ++i) {
        const double away = level_distance(at(targets, i), group.centre);
        (away < near_radius ? group.near : group.far).push_back(i);
        reach = std::max(reach, away < near_radius ? away : 0);
    }
    const double waves = 20 * std::pow((group.radius + reach) / slit.width() + 2, 2);
    const double cost = waves * (std::ssize(group.sources) + std::ssize(group.near)) +
                        0.5 * std::ssize(group.sources) * std::ssize(group.far);
    if (!just_one && group.radius > slit.width()) {
        const int axis = bounds.longest_side();
        SourceGroup lower;
        SourceGroup upper;
        for (const Index i : group.sources) {
            (sources(i, axis) < bounds.centre()[axis] ? lower : upper).sources.push_back(i);
        }
        const std::size_t before = groups.size();
        double halved = add_groups(groups, std::move(lower), sources, targets, slit, false);
        halved += add_groups(groups, std::move(upper), sources, targets, slit, false);
        if (halved < cost) {
            return halved;
        }
        groups.resize(before);
    }
    groups.push_back(std::move(group));
    return cost;
}

FERRODROP_API std::vector<SourceGroup> source_groups(const Vectors& sources, const Vectors& targets,
                                                     const Slit& slit, bool just_one) {
    SourceGroup all{std::vector<Index>(sources.rows())};
    std::iota(all.sources.begin(), all.sources.end(), 0);
    std::vector<SourceGroup> groups;
    add_groups(groups, std::move(all), sources, targets, slit, just_one);
    return groups;
}

}  // namespace ferrodrop::detail
#endif
