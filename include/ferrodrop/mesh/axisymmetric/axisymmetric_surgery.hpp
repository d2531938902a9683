/// Splits and joins drops of revolution, and lets them wet and leave walls: a stretch of the
/// meridian gives way to a fillet.
#pragma once

#include <memory>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/axisymmetric_shapes.hpp"
#include "ferrodrop/mesh/common/surgery.hpp"

namespace ferrodrop {

/// Any outer fluid between a gap and the axis is filled.
FERRODROP_API std::vector<Piece<AxisymmetricMesh>> pieces_after(const AxisymmetricMesh& mesh,
                                                                const Incision& incision);

FERRODROP_API AxisymmetricMesh with_drops(const AxisymmetricMesh& mesh,
                                          const std::vector<int>& kept,
                                          const std::vector<AxisymmetricMesh>& added,
                                          std::shared_ptr<const Family> family);

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
#include <algorithm>
#include <cmath>
#include <utility>

#include "ferrodrop/mesh/axisymmetric/meridian_outline.hpp"

namespace ferrodrop {
namespace detail {

inline MeshError torn_sheet() {
    return MeshError{"it is a sheet, and the ring that it would tear into needs triangles"};
}

/// The rings of one drop that an incision takes away, between two that stay.
struct Stretch {
    const Meridian& curve;
    WallEnds walls;
    Index below, above;

    Stretch(const AxisymmetricMesh& mesh, const Incision& incision, Index node)
        : curve(mesh.meridian(mesh.drops().of_node[node])),
          walls(mesh.ends()[mesh.drops().of_node[node]]) {
        constexpr Index step = AxisymmetricMesh::longitudes;
        const Index first = mesh.first_ring(mesh.drops().of_node[node]);
        const Clearance clearance = clearance_of(mesh);
        const Scalars& widths = incision.is_gap() ? clearance.gap : clearance.thickness;
        const Vec3 middle = middle_of(mesh, incision);
        const auto is_narrow = [&](Index k) {
            if (incision.wall) {
                return std::min(std::abs(curve.z[k] - *incision.wall), curve.r[k]) <
                       incision.opening;
            }
            return widths[(first + k) * step] < incision.opening ||
                   std::hypot(curve.r[k] - std::hypot(middle.x(), middle.y()),
                              curve.z[k] - middle.z()) < cleared_radius(incision);
        };
        for (below = node / step - first - 1; below >= 0 && is_narrow(below);) {
            --below;
        }
        for (above = node / step - first + 1; above < curve.rings() && is_narrow(above);) {
            ++above;
        }
    }

    bool has_lower_part() const { return below >= 0; }
    bool has_upper_part() const { return above < curve.rings(); }
    double top() const { return curve.rings() - 0.5; }
};

/// Between two rings or poles, up to flat lids, by Simpson's rule.
inline double volume_between(const Meridian& curve, double from, double to) {
    constexpr double step = 1.0 / 16;
    const long last = std::lround((to - from) / step);
    double sum = 0;
    for (long k = 0; k <= last; ++k) {
        const MeridianPoint point = curve.at(0, from + k * step);
        sum += (k == 0 || k == last ? 1 : 2 + 2 * (k % 2)) *
               std::pow(curve.r[point.ring] + point.dr, 2) * point.nr * point.speed;
    }
    return pi / 3 * step * sum;
}

/// What lies below and above a stretch, each with a cap. `ring` divides the volume.
inline std::vector<Piece<AxisymmetricMesh>> capped(const Stretch& cut, Index ring) {
    std::vector<Piece<AxisymmetricMesh>> pieces;
    const auto add = [&](const Outline& outline, double from, double to, Index end) {
        // A part that is inside out is a pocket of the outer fluid.
        if (outline.volume() > 0) {
            pieces.push_back(
                {outline.drop(), volume_between(cut.curve, from, to), {0, 0, cut.curve.z[end]}});
        }
    };
    if (cut.has_lower_part()) {
        Outline lower({cut.walls[0], {}});
        lower.follow(cut.curve, -0.5, cut.below);
        lower.cap({cut.curve, 1.0 * cut.below}, 1);
        add(lower, -0.5, ring, cut.below);
    }
    if (cut.has_upper_part()) {
        Outline upper({std::nullopt, cut.walls[1]});
        upper.cap({cut.curve, 1.0 * cut.above}, -1);
        upper.follow(cut.curve, cut.above, cut.top());
        add(upper, ring, cut.top(), cut.above);
    }
    return pieces;
}

/// The part below one stretch, joined to the part above the other. A side that has none is a drop
/// so small that the other swallows it.
inline AxisymmetricMesh bridged(const Stretch& lower, const Stretch& upper) {
    Outline outline({lower.has_lower_part() ? lower.walls[0] : std::nullopt,
                     upper.has_upper_part() ? upper.walls[1] : std::nullopt});
    if (lower.has_lower_part()) {
        outline.follow(lower.curve, -0.5, lower.below);
    }
    const Outline::End from(lower.curve, std::max<Index>(lower.below, 0));
    const Outline::End to(upper.curve, std::min(upper.above, upper.curve.rings() - 1));
    if (lower.has_lower_part() && upper.has_upper_part()) {
        outline.follow(Fillet(from.point, from.along, to.point, to.along));
    } else if (lower.has_lower_part()) {
        outline.cap(from, 1);
    } else {
        outline.cap(to, -1);
    }
    if (upper.has_upper_part()) {
        outline.follow(upper.curve, upper.above, upper.top());
    }
    return outline.drop();
}

/// What lies beyond a stretch, as seen from a wall. It then ends on that wall, or if it `leaves`,
/// clear of it.
inline AxisymmetricMesh at_wall(const Stretch& cut, double wall, bool below, bool leaves) {
    if (!(below ? cut.has_upper_part() : cut.has_lower_part())) {
        throw MeshError("nothing would be left of the drop");
    }
    WallEnds walls = cut.walls;
    walls[below ? 0 : 1] = leaves ? std::nullopt : std::optional(wall);
    Outline outline(walls);
    const Outline::End end(cut.curve, below ? cut.above : cut.below);
    if (!below) {
        outline.follow(cut.curve, -0.5, cut.below);
    }
    if (leaves) {
        outline.cap(end, below ? -1 : 1, std::abs(end.point.z() - wall) / 2);
    } else {
        outline.land(end, below ? -1 : 1);
    }
    if (below) {
        outline.follow(cut.curve, cut.above, cut.top());
    }
    return outline.drop();
}

}  // namespace detail

FERRODROP_API std::vector<Piece<AxisymmetricMesh>> pieces_after(const AxisymmetricMesh& mesh,
                                                                const Incision& incision) {
    constexpr Index step = AxisymmetricMesh::longitudes;
    const int drop = mesh.drops().of_node[incision.node];
    const detail::Stretch here(mesh, incision, incision.node);
    if (incision.wall) {
        const bool leaves =
            std::ranges::count(contact_line(mesh), incision.node, &LinePiece::node) > 0;
        const bool below = *incision.wall < drop_moments(mesh)[drop].centroid.z();
        if (!leaves && below == (mesh.normals()(incision.node, 2) > 0)) {
            throw detail::torn_sheet();
        }
        const AxisymmetricMesh changed = detail::at_wall(here, *incision.wall, below, leaves);
        return {{changed, volume(changed)}};
    }
    if (!incision.is_gap() || incision.across == incision.node) {
        const Index ring = incision.node / step - mesh.first_ring(drop);
        if (here.curve.r[ring] > incision.width || std::abs(here.curve.at(ring, 0).nr) < 0.5) {
            throw detail::torn_sheet();
        }
        return detail::capped(here, ring);
    }
    const int other = mesh.drops().of_node[incision.across];
    const detail::Stretch there(mesh, incision, incision.across);
    const bool is_lower = drop == other ? incision.node < incision.across
                                        : mesh.poles(drop).first < mesh.poles(other).first;
    const AxisymmetricMesh joined =
        is_lower ? detail::bridged(here, there) : detail::bridged(there, here);
    return {{joined, volume(joined)}};
}

FERRODROP_API AxisymmetricMesh with_drops(const AxisymmetricMesh& mesh,
                                          const std::vector<int>& kept,
                                          const std::vector<AxisymmetricMesh>& added,
                                          std::shared_ptr<const Family> family) {
    std::vector<Profile> drops;
    std::vector<WallEnds> ends;
    const auto take = [&](const AxisymmetricMesh& from, int drop) {
        drops.push_back(from.profiles()[drop]);
        ends.push_back(from.ends()[drop]);
    };
    for (const int drop : kept) {
        take(mesh, drop);
    }
    for (const AxisymmetricMesh& drop : added) {
        take(drop, 0);
    }
    AxisymmetricMesh all(std::move(drops), std::move(family), std::move(ends));
    if (detail::overlapping_drops(all)) {
        throw MeshError("the new surface would cross or enclose another drop");
    }
    return all;
}

}  // namespace ferrodrop
#endif
