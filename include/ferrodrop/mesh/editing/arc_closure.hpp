/// Closes a hole that reaches a contact line. The new rows of triangles begin and end on the walls.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "ferrodrop/mesh/editing/closure.hpp"

namespace ferrodrop::detail {

/// An open rim as a smooth curve.
class Arc {
public:
    /// It may run against the rim.
    Arc(const Patchwork& work, Rim rim, bool reversed = false) {
        if (reversed) {
            std::ranges::reverse(rim);
        }
        const Index count = std::ssize(rim);
        const auto beside = [count](const Vectors& x, Index k, int step) {
            return at(x, std::clamp<Index>(k + step, 0, count - 1));
        };
        const auto blurred = [&](const Vectors& x) -> Vectors {
            return tabulate(count, [&](Index k) {
                return k % (count - 1) == 0
                           ? at(x, k)
                           : (2 * at(x, k) + beside(x, k, 1) + beside(x, k, -1)) / 4;
            });
        };
        points_ = blurred(tabulate(count, [&](Index k) { return work.points[rim[k].node]; }));
        onward_ = blurred(tabulate(count, [&](Index k) -> Vec3 {
            const Vec3 along = beside(points_, k, 1) - beside(points_, k, -1);
            const Vec3 aside = k % (count - 1) == 0 ? Vec3(0, 0, along.z()) : along;
            return (reversed ? -1 : 1) * direction_of(aside.cross(rim[k].normal));
        }));
        double length = 0;
        for (Index k = 0; k < count; ++k) {
            length += distance(at(points_, k), beside(points_, k, -1));
            row.nodes.push_back(rim[k].node);
            row.places.push_back(length);
            spacing += rim[k].spacing / count;
        }
        for (double& place : row.places) {
            place /= length;
        }
    }

    Vec3 point(double place) const { return between(points_, place); }

    /// The direction in which the old surface went on into the hole. It is levelled near a wall, so
    /// that a fillet of this reach does not dip into that.
    Vec3 onward(double place, double reach) const {
        const double z = point(place).z();
        const double height = std::min(std::abs(z - point(0).z()), std::abs(z - point(1).z()));
        const Vec3 way = between(onward_, place);
        return direction_of(Vec3(way.x(), way.y(), way.z() * std::min(1.0, height / reach)));
    }

    bool joins_walls() const { return point(0).z() != point(1).z(); }

    NodeRow row;
    double spacing = 0;

private:
    Vec3 between(const Vectors& values, double place) const {
        const Index next = std::ranges::upper_bound(row.places, place) - row.places.begin();
        if (next == values.rows()) {
            return at(values, next - 1);
        }
        const double t = (place - row.places[next - 1]) / (row.places[next] - row.places[next - 1]);
        return at(values, next - 1) + t * (at(values, next) - at(values, next - 1));
    }

    Vectors points_, onward_;
};

/// Covers the fillets that run from each place of an open row to the last one.
inline void sweep_open(Patchwork& work, NodeRow row, const NodeRow& last, double spacing,
                       const std::function<Fillet(double)>& fillet) {
    const auto stitch_to = [&](const NodeRow& to) {
        const auto middle = [](const NodeRow& of, std::size_t k) {
            return k + 1 < of.nodes.size() ? of.places[k] + of.places[k + 1] : HUGE_VAL;
        };
        for (std::size_t i = 0, j = 0; i + 1 < row.nodes.size() || j + 1 < to.nodes.size();) {
            const int a = row.nodes[i];
            const int b = to.nodes[j];
            work.faces.push_back(
                {a, b, middle(row, i) < middle(to, j) ? row.nodes[++i] : to.nodes[++j]});
        }
        row = to;
    };
    const std::array walls{work.points[row.nodes.front()].z(), work.points[row.nodes.back()].z()};
    const double arc = (fillet(0).length() + 2 * fillet(0.5).length() + fillet(1).length()) / 4;
    const long rows = std::max(last.nodes.size() == 1 ? 4L : 5L, std::lround(arc / spacing));
    for (long k = 1; k < rows; ++k) {
        const auto point = [&](double place) { return fillet(place)(1.0 * k / rows); };
        double length = 0;
        for (int n = 0; n < 16; ++n) {
            length += distance(point(n / 16.0), point((n + 1) / 16.0));
        }
        NodeRow next;
        for (long count = std::max(3L, std::lround(length * rows / arc)), n = 0; n <= count; ++n) {
            Vec3 x = point(next.places.emplace_back(1.0 * n / count));
            x.z() = n % count == 0 ? walls[n / count] : x.z();
            next.nodes.push_back(work.add(x));
        }
        stitch_to(next);
    }
    stitch_to(last);
}

/// Rounds off the end of a ridge, whose arc begins and ends on one wall.
inline void cap_ridge(Patchwork& work, const Rim& rim) {
    const Arc arc(work, rim);
    const Vec3 side = arc.point(1) - arc.point(0);
    const double radius = side.norm() / 2;
    // The tip of the circle that meets both lines at their mean slope, but at most of a half
    // circle.
    const Vec3 ways = arc.onward(0, radius) - arc.onward(1, radius);
    const double closing = std::clamp(ways.dot(side) / (4 * radius), 0.0, 0.9);
    const Vec3 ahead = direction_of(unit_vector(2).cross(side));
    const Vec3 apex = arc.point(0) + side / 2 +
                      std::copysign(radius * std::sqrt((1 - closing) / (1 + closing)),
                                    ahead.dot(arc.onward(0.5, radius))) *
                          ahead;
    sweep_open(work, arc.row, {{work.add(apex)}, {0}}, arc.spacing, [&](double place) {
        // A circular arc meets its chord at the same angle at both ends.
        const Vec3 out = arc.onward(place, radius);
        const Vec3 chord = direction_of(apex - arc.point(place));
        return Fillet(arc.point(place), out, apex, 2 * out.dot(chord) * chord - out);
    });
}

/// Joins two arcs that run against each other.
inline void join_arcs(Patchwork& work, const Rim& one, const Rim& other) {
    const Arc from(work, one);
    const Arc to(work, other, true);
    if (from.point(0).z() != to.point(0).z() || from.point(1).z() != to.point(1).z()) {
        throw MeshError("its two sides reach different walls");
    }
    sweep_open(work, from.row, to.row, std::min(from.spacing, to.spacing), [&](double place) {
        const double reach = 2 * distance(from.point(place), to.point(place));
        return Fillet(from.point(place), from.onward(place, reach), to.point(place),
                      -1 * to.onward(place, reach));
    });
}

/// The two arcs of a cut through a neck or a gap on one wall, or the four of one between two walls.
/// @throws MeshError for any others.
inline void close_arcs(Patchwork& work, std::vector<Rim> arcs, bool is_gap) {
    const auto across =
        std::ranges::count_if(arcs, [&](const Rim& rim) { return Arc(work, rim).joins_walls(); });
    const auto goes_over = [&](const Rim& rim) {
        const Vec3 side = work.points[rim.back().node] - work.points[rim.front().node];
        return side.dot(rim.back().normal - rim.front().normal) > 0.1 * side.norm();
    };
    // Under an overhang only the base is thin. It divides, and leaves an arch.
    const bool is_arch = arcs.size() == 2 && std::ranges::none_of(arcs, goes_over);
    if (!is_gap && !is_arch && across == 0 &&
        (arcs.size() == 1 || !std::ranges::all_of(arcs, goes_over))) {
        throw MeshError("the cut passes neither over the ridge nor under it");
    }
    if (arcs.size() == 2 && across == 0) {
        if (is_gap || is_arch) {
            return join_arcs(work, arcs[0], arcs[1]);
        }
        cap_ridge(work, arcs[0]);
        return cap_ridge(work, arcs[1]);
    }
    if (arcs.size() != 4 || across != 4) {
        throw MeshError(text("cutting it out breaks the contact line in ", arcs.size(), " places"));
    }
    // Partners lead the same way into the hole.
    const auto way = [&](const Rim& rim) { return Arc(work, rim).onward(0.5, 1); };
    std::ranges::sort(arcs, {},
                      [&, first = way(arcs[0])](const Rim& rim) { return way(rim).dot(first); });
    join_arcs(work, arcs[0], arcs[1]);
    join_arcs(work, arcs[2], arcs[3]);
}

}  // namespace ferrodrop::detail
