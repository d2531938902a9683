/// A boundary of the outer fluid, as far as the shape of a drop is concerned.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/common/wetting.hpp"
#include "ferrodrop/mesh/mesh.hpp"
#include "ferrodrop/mesh/starts/surface.hpp"

namespace ferrodrop {

struct Wall {
    /// What an ambient flow may do on it.
    enum class Grip : std::uint8_t {
        /// It must vanish.
        fixed,
        /// It may be one velocity along the wall, with which the wall then moves.
        sliding,
        /// It may slip, but not cross.
        none,
    };

    /// Such as "the floor".
    std::string name;
    /// From the wall to a point: positive in the fluid, and negative beyond the wall.
    std::function<double(const Vec3&)> distance;
    Grip grip = Grip::fixed;
    /// Without it, drops cannot touch the wall.
    std::optional<Wetting> wetting{};

    /// Into the fluid, at the part of the wall that is nearest to a point.
    Vec3 normal(const Vec3& x) const {
        using detail::operator+, detail::operator-, detail::operator*;
        const auto slope = [&](int axis) {
            const Vec3 step = 1e-4 * detail::unit_vector(axis);
            return distance(x + step) - distance(x - step);
        };
        return Vec3(slope(0), slope(1), slope(2)).normalized();
    }

    Vec3 foot(const Vec3& x) const {
        using detail::operator-, detail::operator*;
        return x - distance(x) * normal(x);
    }
};

inline Scalars distances_to(const Wall& wall, const Vectors& points) {
    return detail::tabulate(points.rows(), [&](Index i) { return wall.distance(at(points, i)); });
}

/// From each point to the nearest wall. It is infinite if there is none.
inline Scalars wall_gaps(const std::vector<Wall>& walls, const Vectors& points) {
    Scalars gaps = Scalars::Constant(points.rows(), HUGE_VAL);
    for (const Wall& wall : walls) {
        for (Index i = 0; i < points.rows(); ++i) {
            gaps[i] = std::min(gaps[i], wall.distance(at(points, i)));
        }
    }
    return gaps;
}

namespace detail {

/// The least spacing at a contact line. Its law is applied at `scale` spacings from it, which must
/// be three slip lengths.
inline double law_spacing(const std::vector<Wall>& walls, double scale) {
    double spacing = 0;
    for (const Wall& wall : walls) {
        spacing = std::max(spacing, wall.wetting ? 3 * wall.wetting->slip_length / scale : 0);
    }
    return spacing;
}

/// Within this distance a point lies on a wall.
inline constexpr double on_wall = 1e-9;

/// @throws Failure if a node lies beyond a wall, or on it but for a contact line.
template <std::derived_from<Error> Failure, Mesh M>
void require_inside(const std::vector<Wall>& walls, const M& mesh) {
    for (const Wall& wall : walls) {
        Scalars distances = distances_to(wall, mesh.positions());
        for (const LinePiece& piece : line_of(mesh)) {
            distances[piece.node] += on_wall;
        }
        if (Index i = 0; !(distances.minCoeff(&i) > 0)) {
            throw Failure(text("drop ", mesh.drops().id(mesh.drops().of_node[i]), " crosses ",
                               wall.name, ", or lies beyond it, near ",
                               coordinates(at(mesh.positions(), i))));
        }
    }
}

/// The largest share of its distance from a wall by which a motion brings a point nearer to it.
inline double wall_closing_rate(const std::vector<Wall>& walls, const Vectors& points,
                                const Vectors& motion) {
    double rate = 0;
    for (const Wall& wall : walls) {
        for (Index i = 0; i < points.rows(); ++i) {
            const Vec3 x = at(points, i);
            if (const double distance = wall.distance(x); distance > on_wall) {
                rate = std::max(rate, -wall.normal(x).dot(at(motion, i)) / distance);
            }
        }
    }
    return rate;
}

}  // namespace detail
}  // namespace ferrodrop
