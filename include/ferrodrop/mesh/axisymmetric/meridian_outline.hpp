/// A meridian under construction, from stretches of old ones and fillets.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/profile_spline.hpp"
#include "ferrodrop/mesh/axisymmetric/ring_spacing.hpp"
#include "ferrodrop/mesh/common/surgery.hpp"

namespace ferrodrop::detail {

/// A dense row of points (r, 0, z), from the lower end on.
class Outline {
public:
    explicit Outline(const WallEnds& walls = {}) : walls_(walls) {}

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
    /// The pole lies at most `reach` beyond that point.
    void cap(const End& end, double side, double reach = HUGE_VAL) {
        const double slope = std::atan2(end.along.z(), std::max(0.0, -side * end.along.x()));
        const Vec3 pole(
            0, 0, end.point.z() + side * std::min(reach, end.point.x() * std::tan(slope / 2)));
        if (side > 0) {
            follow(Fillet(end.point, end.along, pole, Vec3(-1, 0, 0)));
            points_.push_back(pole);
        } else {
            points_.push_back(pole);
            follow(Fillet(pole, Vec3(1, 0, 0), end.point, end.along));
        }
    }

    /// The same, where it is to meet the wall on that side at a right angle.
    void land(const End& end, double side) {
        const double wall = walls_[side > 0 ? 1 : 0].value_or(end.point.z());
        const double inward = std::abs(wall - end.point.z()) * std::max(0.0, -side * end.along.x());
        const Vec3 foot(std::max(end.point.x() - inward, end.point.x() / 2), 0, wall);
        if (side > 0) {
            follow(Fillet(end.point, end.along, foot, Vec3(0, 0, 1)));
            points_.push_back(foot);
        } else {
            points_.push_back(foot);
            follow(Fillet(foot, Vec3(0, 0, 1), end.point, end.along));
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
        const std::vector<Vec3> x = checked_profile(table, walls_);
        const Index count = std::ssize(x) - 1;
        const double radius = Moments{.volume = volume()}.radius();
        const Scalars steps = tabulate(count, [&](Index k) { return distance(x[k], x[k + 1]); });
        const auto along = [&](Index k) { return (x[k + 1] - x[k]) / steps[k]; };
        const Scalars rates = tabulate(count, [&](Index k) {
            const Index j = std::clamp<Index>(k, 1, count - 2);
            const double own =
                variation_rate(distance(along(j + 1), along(j - 1)) / (2 * steps[j]),
                               2 * along(k).z() / (x[k].x() + x[k + 1].x()), HUGE_VAL, radius);
            // At a wall, the rings stay about as fine as the points are.
            const auto to_line = [&](Index end, Index step) {
                return std::hypot(distance(x[k], x[end]), 8 * per_ring * steps[step]);
            };
            return std::max({own, walls_[0] ? 1 / to_line(0, 0) : 0,
                             walls_[1] ? 1 / to_line(count, count - 1) : 0});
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
        return AxisymmetricMesh({rings}, {}, {walls_});
    }

private:
    static constexpr int per_ring = 8, per_fillet = 96;

    WallEnds walls_;
    std::vector<Vec3> points_;
};

}  // namespace ferrodrop::detail
