/// Splits and joins drops of revolution: a stretch of the meridian gives way to a fillet.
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

#include "ferrodrop/mesh/axisymmetric/profile_spline.hpp"
#include "ferrodrop/mesh/axisymmetric/ring_spacing.hpp"

namespace ferrodrop {
namespace detail {

/// A meridian under construction, as a dense row of points (r, 0, z) from its lower pole on.
class Outline {
public:
    /// A point of an old meridian, with its direction.
    struct End {
        End(const Meridian& curve, double u) : point(curve.r(u), 0, curve.z(u)) {
            const MeridianPoint here = curve.at(0, u);
            along = {-here.nz, 0, here.nr};
        }

        Vec3 point;
        Vec3 along;
    };

    /// `from` and `to` are rings or poles.
    void follow(const Meridian& curve, double from, double to) {
        for (long k = 0; k <= std::lround(per_ring * (to - from)); ++k) {
            points_.push_back(End(curve, from + 1.0 * k / per_ring).point);
        }
    }

    /// Without its two ends.
    void follow(const Fillet& fillet) {
        for (int k = 1; k < per_fillet; ++k) {
            points_.push_back(fillet(1.0 * k / per_fillet));
        }
    }

    /// Closes the outline above its last point (side 1), or opens it below its first (side -1).
    void cap(const End& end, double side) {
        const double slope = std::atan2(end.along.z(), std::max(0.0, -side * end.along.x()));
        const Vec3 pole(0, 0, end.point.z() + side * end.point.x() * std::tan(slope / 2));
        if (side > 0) {
            follow(Fillet(end.point, end.along, pole, Vec3(-1, 0, 0)));
            points_.push_back(pole);
        } else {
            points_.push_back(pole);
            follow(Fillet(pole, Vec3(1, 0, 0), end.point, end.along));
        }
    }

    /// Roughly.
    double volume() const {
        double sum = 0;
        for (std::size_t k = 1; k < points_.size(); ++k) {
            const double a = points_[k - 1].x();
            const double b = points_[k].x();
            sum += pi / 3 * (a * a + a * b + b * b) * (points_[k].z() - points_[k - 1].z());
        }
        return sum;
    }

    /// Rings that are spaced to its curvature.
    AxisymmetricMesh drop() const {
        Profile table(points_.size(), 2);
        for (Index k = 0; k < table.rows(); ++k) {
            table.row(k) << points_[k].x(), points_[k].z();
        }
        const std::vector<Vec3> x = checked_profile(table);
        const Index count = std::ssize(x) - 1;
        const double radius = Moments{.volume = volume()}.radius();
        const Scalars steps = tabulate(count, [&](Index k) { return distance(x[k], x[k + 1]); });
        const auto along = [&](Index k) { return (x[k + 1] - x[k]) / steps[k]; };
        const Scalars rates = tabulate(count, [&](Index k) {
            const Index j = std::clamp<Index>(k, 1, count - 2);
            return variation_rate(distance(along(j + 1), along(j - 1)) / (2 * steps[j]),
                                  2 * along(k).z() / (x[k].x() + x[k + 1].x()), HUGE_VAL, radius);
        });
        const Scalars demand = graded_demand(steps, rates, radius, widest_ring_angle / 2, 0);
        const ProfileSpline spline(x);
        Profile rings(ring_count(demand), 2);
        double met = 0;
        double length = 0;
        for (Index ring = 0, k = 0; ring < rings.rows(); ++ring) {
            const double wanted = (ring + 0.5) * demand.sum() / rings.rows();
            for (; met + demand[k] < wanted; ++k) {
                met += demand[k];
                length += steps[k];
            }
            const Vec3 point = spline(length + (wanted - met) / demand[k] * steps[k]);
            rings.row(ring) << point.x(), point.z();
        }
        return AxisymmetricMesh({rings});
    }

private:
    static constexpr int per_ring = 8, per_fillet = 96;

    std::vector<Vec3> points_;
};

/// The rings of one drop that an incision takes away, between two that stay.
struct Stretch {
    const Meridian& curve;
    Index below, above;

    Stretch(const AxisymmetricMesh& mesh, const Incision& incision, Index node)
        : curve(mesh.meridian(mesh.drops().of_node[node])) {
        constexpr Index step = AxisymmetricMesh::longitudes;
        const Index first = mesh.first_ring(mesh.drops().of_node[node]);
        const Clearance clearance = clearance_of(mesh);
        const Scalars& widths = incision.is_gap() ? clearance.gap : clearance.thickness;
        const Vec3 middle = middle_of(mesh, incision);
        const auto is_narrow = [&](Index k) {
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
        Outline lower;
        lower.follow(cut.curve, -0.5, cut.below);
        lower.cap({cut.curve, 1.0 * cut.below}, 1);
        add(lower, -0.5, ring, cut.below);
    }
    if (cut.has_upper_part()) {
        Outline upper;
        upper.cap({cut.curve, 1.0 * cut.above}, -1);
        upper.follow(cut.curve, cut.above, cut.top());
        add(upper, ring, cut.top(), cut.above);
    }
    return pieces;
}

/// The part below one stretch, joined to the part above the other. A side that has none is a drop
/// so small that the other swallows it.
inline AxisymmetricMesh bridged(const Stretch& lower, const Stretch& upper) {
    Outline outline;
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

}  // namespace detail

FERRODROP_API std::vector<Piece<AxisymmetricMesh>> pieces_after(const AxisymmetricMesh& mesh,
                                                                const Incision& incision) {
    constexpr Index step = AxisymmetricMesh::longitudes;
    const int drop = mesh.drops().of_node[incision.node];
    const detail::Stretch here(mesh, incision, incision.node);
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
    drops.reserve(kept.size() + added.size());
    for (const int drop : kept) {
        drops.push_back(mesh.profiles()[drop]);
    }
    for (const AxisymmetricMesh& drop : added) {
        drops.push_back(drop.profiles()[0]);
    }
    AxisymmetricMesh all(std::move(drops), std::move(family));
    if (detail::overlapping_drops(all)) {
        throw MeshError("the new surface would cross or enclose another drop");
    }
    return all;
}

}  // namespace ferrodrop
#endif
