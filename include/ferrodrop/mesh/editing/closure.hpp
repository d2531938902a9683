/// Closes the rim of a hole with a cap, or joins two rims by a bridge. Either leaves the rim along
/// the old surface, and is made of rows of regular triangles.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/common/surgery.hpp"
#include "ferrodrop/mesh/editing/opening.hpp"

namespace ferrodrop::detail {

/// A closed row of nodes, each at a share of its length.
struct NodeRow {
    std::vector<int> nodes;
    std::vector<double> places;
};

/// A rim as a smooth closed curve.
class RimCurve {
public:
    /// It starts at node `first` of the rim, and may run against it.
    RimCurve(const Patchwork& work, Rim rim, Index first = 0, bool reversed = false) {
        std::ranges::rotate(rim, rim.begin() + first);
        if (reversed) {
            std::reverse(rim.begin() + 1, rim.end());
        }
        const Index count = std::ssize(rim);
        points_ = smoothed(tabulate(count, [&](Index k) { return work.points[rim[k].node]; }));
        onward_ = smoothed(tabulate(count, [&](Index k) -> Vec3 {
            const Vec3 along = at(points_, (k + 1) % count) - at(points_, (k + count - 1) % count);
            return (reversed ? -1 : 1) * Vec3(along.cross(rim[k].normal).normalized());
        }));
        for (Index k = 0; k < count; ++k) {
            const Vec3 a = at(points_, k);
            const Vec3 b = at(points_, (k + 1) % count);
            row.nodes.push_back(rim[k].node);
            row.places.push_back(length);
            length += distance(a, b);
            centre += distance(a, b) / 2 * (a + b);
            area += (reversed ? 0.5 : -0.5) * Vec3((a - at(points_, 0)).cross(b - a));
            normal += rim[k].normal / count;
            spacing += rim[k].spacing / count;
        }
        centre /= length;
        for (double& place : row.places) {
            place /= length;
        }
    }

    Vec3 point(double place) const { return between(points_, place); }

    /// The direction in which the old surface went on into the hole.
    Vec3 onward(double place) const { return between(onward_, place).normalized(); }

    NodeRow row;
    double length = 0;
    double spacing = 0;
    Vec3 centre = Vec3::Zero();
    /// Of a lid on the hole, along its outward normal.
    Vec3 area = Vec3::Zero();
    /// The mean of the old surface's.
    Vec3 normal = Vec3::Zero();

private:
    /// Twicing (Tukey, 1977) gives back most of what smoothing takes from a small loop.
    static Vectors smoothed(const Vectors& values) {
        const Index count = values.rows();
        const auto blurred = [count](Vectors x) {
            for (int pass = 0; pass < 4; ++pass) {
                x = tabulate(count, [&](Index k) {
                    return (2 * at(x, k) + at(x, (k + 1) % count) +
                            at(x, (k + count - 1) % count)) /
                           4;
                });
            }
            return x;
        };
        const Vectors rough = blurred(values);
        return rough + blurred(values - rough);
    }

    Vec3 between(const Vectors& values, double place) const {
        const Index next = std::ranges::upper_bound(row.places, place) - row.places.begin();
        const double end = next < values.rows() ? row.places[next] : 1;
        const double t = (place - row.places[next - 1]) / (end - row.places[next - 1]);
        return (1 - t) * at(values, next - 1) + t * at(values, next % values.rows());
    }

    Vectors points_, onward_;
};

/// The triangles between two rows. Of the two, the one whose next side comes first advances.
inline void stitch(Patchwork& work, const NodeRow& from, const NodeRow& to) {
    const auto sides = [](const NodeRow& row) {
        return row.nodes.size() > 1 ? row.nodes.size() : 0;
    };
    const auto node = [](const NodeRow& row, std::size_t k) {
        return row.nodes[k % row.nodes.size()];
    };
    const auto middle = [&](const NodeRow& row, std::size_t k) {
        return k == sides(row)
                   ? HUGE_VAL
                   : row.places[k] + (k + 1 < sides(row) ? row.places[k + 1] : 1 + row.places[0]);
    };
    for (std::size_t i = 0, j = 0; i < sides(from) || j < sides(to);) {
        const int a = node(from, i);
        const int b = node(to, j);
        work.faces.push_back(
            {a, b, middle(from, i) < middle(to, j) ? node(from, ++i) : node(to, ++j)});
    }
}

/// A cap turns by a right angle, and a bridge by two.
inline constexpr long cap_rows = 3, bridge_rows = 5;

/// Covers the fillets that run from each place of the first row to the last.
inline void sweep(Patchwork& work, NodeRow row, const NodeRow& last, double spacing,
                  long least_rows, const std::function<Fillet(double)>& fillet) {
    constexpr int samples = 32;
    const auto mean = [](const std::function<double(double)>& f) {
        double sum = 0;
        for (int k = 0; k < samples; ++k) {
            sum += f(1.0 * k / samples) / samples;
        }
        return sum;
    };
    const double arc = mean([&](double place) { return fillet(place).length(); });
    const long rows = std::max(least_rows, std::lround(arc / spacing));
    const double edge = 2 / std::numbers::sqrt3 * arc / rows;
    for (long k = 1; k < rows; ++k) {
        const auto point = [&](double place) {
            return fillet(std::fmod(place, 1))(1.0 * k / rows);
        };
        const double length = samples * mean([&](double place) {
                                  return distance(point(place), point(place + 1.0 / samples));
                              });
        NodeRow next;
        for (long count = std::max(6L, std::lround(length / edge)), n = 0; n < count; ++n) {
            next.places.push_back((n + 0.5 * (k % 2)) / count);
            next.nodes.push_back(work.add(point(next.places.back())));
        }
        stitch(work, row, next);
        row = std::move(next);
    }
    stitch(work, row, last);
}

/// It rises as the spherical cap that meets the rim at its mean slope, but no higher than a
/// hemisphere.
inline void round_cap(Patchwork& work, const RimCurve& curve) {
    const Vec3 axis = curve.area.normalized();
    const auto inward = [&](double place) -> Vec3 {
        return across(curve.centre - curve.point(place), axis).normalized();
    };
    double rise = 0;
    double run = 0;
    for (const double place : curve.row.places) {
        rise += curve.onward(place).dot(axis);
        run += curve.onward(place).dot(inward(place));
    }
    const double radius = 2 * curve.area.norm() / curve.length;
    const Vec3 apex =
        curve.centre + radius * std::tan(std::atan2(rise, std::max(run, 0.0)) / 2) * axis;
    sweep(work, curve.row, {{work.add(apex)}, {0}}, curve.spacing, cap_rows, [&](double place) {
        return Fillet(curve.point(place), curve.onward(place), apex, inward(place));
    });
}

/// A long rim, as the cut through a ribbon has, starts at one of its ends, so that the places u and
/// 1 - u face each other.
inline RimCurve folded(const Patchwork& work, const Rim& rim) {
    const RimCurve any(work, rim);
    Index first = 0;
    tabulate(std::ssize(rim), [&](Index k) {
        double sum = 0;
        for (int n = 1; n < 32; ++n) {
            const auto point = [&](double u) {
                return any.point(std::fmod(any.row.places[k] + u, 1));
            };
            sum += (point(n / 64.0) - point(1 - n / 64.0)).squaredNorm();
        }
        return sum;
    }).minCoeff(&first);
    return {work, rim, first};
}

/// A round rim closes in a point, and a long one along a spine.
inline void cap(Patchwork& work, const Rim& rim) {
    const RimCurve curve = folded(work, rim);
    const auto half_width = [&](double u) {
        return distance(curve.point(u), curve.point(1 - u)) / 2;
    };
    // Each end is a half cap.
    const auto past_end = [&](double end, double step) {
        double u = end + step;
        while (std::abs(u - end) < 0.25 &&
               std::abs(u - end) * curve.length < pi / 2 * half_width(u)) {
            u += step;
        }
        return u;
    };
    const double step = curve.spacing / curve.length / 2;
    const double first = past_end(0, step);
    const double last = past_end(0.5, -step);
    const double spine = (last - first) * curve.length;
    const double width = (half_width(first) + half_width(last)) / 2 + half_width(0.25);
    if (spine < 1.5 * width) {
        return round_cap(work, RimCurve(work, rim));
    }
    // The crest over a place, and the way up to it.
    const auto crest = [&](double place) {
        const double u = std::clamp(std::min(place, 1 - place), first, last);
        const Vec3 chord = (curve.point(1 - u) - curve.point(u)).normalized();
        const Vec3 up = across(curve.onward(u) + curve.onward(1 - u), chord);
        const double run = (curve.onward(u) - curve.onward(1 - u)).dot(chord);
        const double height =
            half_width(u) * std::tan(std::atan2(up.norm(), std::max(run, 0.0)) / 2);
        return std::pair<Vec3, Vec3>(
            (curve.point(u) + curve.point(1 - u)) / 2 + height * up.normalized(), up.normalized());
    };
    const long sides = std::lround(spine / std::min(curve.spacing, 0.3 * width));
    NodeRow row;
    for (long k = 0; k <= sides; ++k) {
        const double u = std::lerp(first, last, 1.0 * k / sides);
        row.nodes.push_back(work.add(crest(u).first));
        row.places.push_back(k == 0 ? 0 : (k == sides ? 0.5 : u));
    }
    for (long k = sides - 1; k > 0; --k) {
        row.nodes.push_back(row.nodes[k]);
        row.places.push_back(1 - row.places[k]);
    }
    sweep(work, curve.row, row, curve.spacing, cap_rows, [&](double place) {
        const auto [top, up] = crest(place);
        const Vec3 foot = curve.point(place);
        return Fillet(foot, curve.onward(place), top, across(top - foot, up).normalized());
    });
}

inline void bridge(Patchwork& work, const Rim& one, const Rim& other) {
    const RimCurve from(work, one);
    // The other rim starts where that twists the bridge least.
    const RimCurve any(work, other, 0, true);
    Index first = 0;
    tabulate(std::ssize(other), [&](Index k) {
        double sum = 0;
        for (const double place : from.row.places) {
            sum += (from.point(place) - any.point(std::fmod(place + any.row.places[k], 1)))
                       .squaredNorm();
        }
        return sum;
    }).minCoeff(&first);
    const RimCurve to(work, other, (std::ssize(other) - first) % std::ssize(other), true);
    sweep(work, from.row, to.row, std::min(from.spacing, to.spacing), bridge_rows,
          [&](double place) {
              return Fillet(from.point(place), from.onward(place), to.point(place),
                            -1 * to.onward(place));
          });
}

}  // namespace ferrodrop::detail
