/// The meridian of a drop that rests on a wall, or between two, as a circular arc.
#pragma once

#include <cmath>
#include <utility>

#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/gauss_rule.hpp"
#include "ferrodrop/mesh/common/line_piece.hpp"

namespace ferrodrop {

/// The height of the spherical cap that meets a wall at this angle, in radians, and has the volume
/// of a sphere of this radius.
inline double cap_height(double angle, double radius = 1) {
    return radius * std::cbrt(4 * (1 - std::cos(angle)) / (2 + std::cos(angle)));
}

namespace detail {

class CapProfile {
public:
    /// @throws InputError if there is no such shape.
    CapProfile(double angle, const WallEnds& walls, double radius) {
        require_positive(radius, "the radius of a cap");
        const auto& [floor, ceiling] = walls;
        if (!(angle > 0 && angle < pi) || !(floor || ceiling) ||
            (floor && ceiling && !(*ceiling > *floor))) {
            throw InputError(
                "a cap needs an angle between 0 and pi, and a wall, or a floor below a ceiling");
        }
        first_ = floor ? pi - angle : 0;
        turn_ = (ceiling ? angle : pi) - first_;
        if (!floor || !ceiling) {
            const double height = cap_height(angle, radius);
            const double sphere = height / (1 - std::cos(angle));
            length_ = sphere * angle;
            start_ = floor ? std::pair(sphere * std::sin(angle), *floor)
                           : std::pair(0.0, *ceiling - height);
            return;
        }
        length_ = (*ceiling - *floor) / sinc(turn_ / 2);
        start_.second = *floor;
        // The volume is a parabola in the radius of the base.
        const GaussRule gauss(16);
        double mean = 0, square = 0;
        for (Index k = 0; k < gauss.points.size(); ++k) {
            const double t = (1 + gauss.points[k]) / 2;
            const double weight =
                gauss.weights[k] / 2 * std::sin(first_ + t * turn_) / sinc(turn_ / 2);
            mean += weight * (*this)(t).first;
            square += weight * std::pow((*this)(t).first, 2);
        }
        start_.first =
            std::sqrt(mean * mean - square + 4 * std::pow(radius, 3) / (3 * (*ceiling - *floor))) -
            mean;
        if (!(start_.first > 0 && (*this)(0.5).first > 0)) {
            throw InputError("the drop is too small to bridge the walls at this angle");
        }
    }

    /// r and z at a share of the length from the lower end.
    std::pair<double, double> operator()(double t) const {
        const double chord = t * length_ * sinc(t * turn_ / 2);
        const double slope = first_ + t * turn_ / 2;
        return {start_.first + chord * std::cos(slope), start_.second + chord * std::sin(slope)};
    }

    double length() const { return length_; }

private:
    static double sinc(double x) { return x == 0 ? 1 : std::sin(x) / x; }

    std::pair<double, double> start_{0, 0};
    /// The slope at the lower end, and how far it turns.
    double first_ = 0, turn_ = 0;
    double length_ = 0;
};

}  // namespace detail
}  // namespace ferrodrop
