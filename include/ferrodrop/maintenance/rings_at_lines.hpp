/// How the rings of a drop that wets a wall are spaced, and how they slide.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/ring_spacing.hpp"
#include "ferrodrop/mesh/common/wall.hpp"

namespace ferrodrop::detail {

/// The spacing at a contact line. It is a share of the cut-off, unless the law of the line must act
/// further out, at three slip lengths.
inline double line_spacing(const std::vector<Wall>& walls, double min_edge) {
    return std::max(min_edge / 3, law_spacing(walls, line_scale));
}

/// The rate of variation that gives this spacing at a line, and a fifth of the distance near it.
inline double line_rate(double distance, double spacing, double angle, double radius) {
    if (std::isinf(distance)) {
        return 0;
    }
    double core = spacing / widest_ring_angle;
    for (int round = 0; round < 3; ++round) {
        core = spacing / eased_angle(angle, radius / core);
    }
    return 1 / std::hypot(core, 0.21 / widest_ring_angle * distance);
}

/// A smooth velocity of a drop's rings, which is taken out so that the error of the running sum
/// does not touch it. For a free drop it is the drift, and on walls the widening that moves the
/// lines.
inline Vectors carrying_velocity(const AxisymmetricMesh& mesh, int drop, const Vectors& velocity,
                                 double drift) {
    const Meridian& curve = mesh.meridian(drop);
    const WallEnds& walls = mesh.ends()[drop];
    Vectors carried = Vectors::Zero(curve.rings(), 3);
    carried.col(2).setConstant(walls[0] || walls[1] ? 0 : drift);
    for (const LinePiece& piece : contact_line(mesh)) {
        const double rate =
            piece.drop == drop ? line_speed(mesh, piece, velocity) / piece.position.x() : 0;
        const std::optional<double>& other = walls[1 - side_of(piece)];
        for (Index k = 0; k < curve.rings() && piece.drop == drop; ++k) {
            carried(k, 0) += rate * curve.r[k] *
                             (other ? (curve.z[k] - *other) / (piece.position.z() - *other) : 1);
        }
    }
    return carried;
}

/// Slides the rings further, in proportion to the length from the other end, so that an open end
/// stays on its wall.
inline Vectors along_walls(const Meridian& curve, const Scalars& steps, Vectors velocity) {
    if (!curve.open[0] && !curve.open[1]) {
        return velocity;
    }
    const Mirrored arc = running_sum(steps / steps.sum());
    for (int round = 0; round < 4; ++round) {
        if (const int side = round % 2; curve.open[side]) {
            const Vectors slide = tabulate(curve.rings(), [&](Index k) {
                return (side == 0 ? 1 - arc[k] : arc[k]) / steps[k] *
                       Vec3(curve.r.slope(k), 0, curve.z.slope(k));
            });
            velocity -= curve.along(velocity.col(2))(curve.end(side)) /
                        curve.along(slide.col(2))(curve.end(side)) * slide;
        }
    }
    return velocity;
}

}  // namespace ferrodrop::detail
