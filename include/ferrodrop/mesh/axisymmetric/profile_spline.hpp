/// A smooth meridian through any table of points from pole to pole.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/axisymmetric_mesh.hpp"

namespace ferrodrop::detail {

/// Checks a table, and gives it from the lower pole to the upper one, without repeated points.
/// @throws MeshError
FERRODROP_API std::vector<Vec3> checked_profile(const Profile& table, const WallEnds& walls = {});

/// The cubic spline in the chord length whose mirror image in the axis continues it smoothly. At an
/// end off the axis it is straight.
class ProfileSpline {
public:
    explicit ProfileSpline(std::vector<Vec3> points)
        : points_(std::move(points)), lengths_{0}, bends_(points_.size(), Vec3::Zero()) {
        const Index last = std::ssize(points_) - 1;
        for (Index k = 0; k < last; ++k) {
            lengths_.push_back(lengths_.back() + distance(points_[k], points_[k + 1]));
        }
        // The system is diagonally dominant, so each sweep gains at least a factor of two.
        const auto mirrored = [](const Vec3& v) { return Vec3(-v.x(), 0, v.z()); };
        for (int sweep = 0; sweep < 50; ++sweep) {
            for (Index k = points_[0].x() > 0 ? 1 : 0; k <= last - (points_[last].x() > 0 ? 1 : 0);
                 ++k) {
                const auto side = [&](const std::vector<Vec3>& values, Index j) {
                    return j < 0 || j > last ? mirrored(values[2 * k - j]) : values[j];
                };
                const double before = distance(points_[k], side(points_, k - 1));
                const double after = distance(points_[k], side(points_, k + 1));
                const Vec3 kink = (side(points_, k + 1) - points_[k]) / after +
                                  (side(points_, k - 1) - points_[k]) / before;
                bends_[k] =
                    (6 * kink - before * side(bends_, k - 1) - after * side(bends_, k + 1)) /
                    (2 * (before + after));
            }
        }
    }

    double length() const { return lengths_.back(); }

    Vec3 operator()(double s) const {
        const Index k =
            std::upper_bound(lengths_.begin() + 1, lengths_.end() - 1, s) - lengths_.begin();
        const double h = lengths_[k] - lengths_[k - 1];
        const double b = (s - lengths_[k - 1]) / h;
        const double a = 1 - b;
        return a * points_[k - 1] + b * points_[k] +
               h * h / 6 * ((a * a * a - a) * bends_[k - 1] + (b * b * b - b) * bends_[k]);
    }

private:
    std::vector<Vec3> points_;
    std::vector<double> lengths_;
    std::vector<Vec3> bends_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop::detail {

FERRODROP_API std::vector<Vec3> checked_profile(const Profile& table, const WallEnds& walls) {
    if (!all_finite(table)) {
        throw MeshError("the profile has a value that is not a finite number");
    }
    std::vector<Vec3> points;
    double width = 0;
    double volume = 0;
    for (Index k = 0; k < table.rows(); ++k) {
        const Vec3 point(table(k, 0), 0, table(k, 1));
        if (points.empty() || point != points.back()) {
            volume += points.empty() ? 0
                                     : std::pow(point.x() + points.back().x(), 2) *
                                           (point.z() - points.back().z());
            width = std::max(width, std::abs(point.x()));
            points.push_back(point);
        }
    }
    if (points.size() < 5) {
        throw MeshError(
            text("the profile has ", points.size(), " different points, but needs at least 5"));
    }
    for (const Vec3& point : points) {
        const bool pole =
            (&point == &points.front() && !walls[0]) || (&point == &points.back() && !walls[1]);
        if (pole ? std::abs(point.x()) > 1e-3 * width : !(point.x() > 0)) {
            throw MeshError(text(
                "the profile has r = ", point.x(), " at z = ", point.z(),
                "; it must run from pole to pole, with r = 0 at its ends and r > 0 between them"));
        }
    }
    points.front().x() *= walls[0] ? 1 : 0;
    points.back().x() *= walls[1] ? 1 : 0;
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        for (std::size_t j = i + 2; j + 1 < points.size(); ++j) {
            const auto parts = [&](std::size_t a, std::size_t b) {
                const Vec3 along = points[a + 1] - points[a];
                const double limit =
                    1e-12 * along.squaredNorm() * (points[b + 1] - points[b]).squaredNorm();
                return along.cross(points[b] - points[a]).y() *
                           along.cross(points[b + 1] - points[a]).y() <
                       -limit;
            };
            if (parts(i, j) && parts(j, i)) {
                throw MeshError(text("the profile crosses itself near r = ", points[i].x(),
                                     ", z = ", points[i].z(),
                                     "; list its points in their order along the outline"));
            }
        }
    }
    if (volume < 0) {
        std::ranges::reverse(points);
    }
    return points;
}

}  // namespace ferrodrop::detail
#endif
