/// The contact lines of an axisymmetric surface, and the bases that they bound.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/axisymmetric/ring_geometry.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"

namespace ferrodrop {

/// These make it MayWet.
FERRODROP_API const std::vector<LinePiece>& contact_line(const AxisymmetricMesh& mesh);
FERRODROP_API AxisymmetricMesh closed(const AxisymmetricMesh& mesh);
FERRODROP_API Vectors with_line_speeds(const AxisymmetricMesh& mesh, Vectors velocity,
                                       const Scalars& speeds);
FERRODROP_API Scalars line_distances(const AxisymmetricMesh& mesh);
FERRODROP_API Scalars line_outflow(const AxisymmetricMesh& mesh, const Vectors& flux);
FERRODROP_API Vectors swelling(const AxisymmetricMesh& mesh);

/// With the wetted bases.
FERRODROP_API std::vector<Moments> drop_moments(const AxisymmetricMesh& mesh);

}  // namespace ferrodrop

namespace ferrodrop::detail {

/// The angle at the end of a meridian is that of a viscous wedge at this share of the spacing
/// there. The logarithm that the further rings follow gives 0.18 to 0.6, by the angle and the
/// viscosities.
inline constexpr double line_scale = 0.3;

/// Rises from 0 to 1 with t, and is odd. Towards 1 its slope falls geometrically, to about `last`.
inline double crowding(double t, double last) {
    const double rate = std::asinh(std::log(2 + 2 / last) / last) / 2;
    return std::tanh(rate * t) / std::tanh(rate);
}

/// What is given at the first node of each ring, continued to a piece of the line.
template <std::invocable<Index> Value>
double at_line(const AxisymmetricMesh& mesh, const LinePiece& piece, const Value& value) {
    const Meridian& curve = mesh.meridian(piece.drop);
    const Scalars values = tabulate(curve.rings(), [&](Index k) {
        return value((mesh.first_ring(piece.drop) + k) * AxisymmetricMesh::longitudes);
    });
    return curve.along(values)(curve.end(side_of(piece)));
}

/// The speed at which a velocity of the surface moves a piece of its line outward.
inline double line_speed(const AxisymmetricMesh& mesh, const LinePiece& piece,
                         const Vectors& velocity) {
    return at_line(mesh, piece,
                   [&](Index i) { return at(velocity, i).dot(at(mesh.normals(), i)); }) /
           std::sin(piece.angle);
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {

FERRODROP_API const std::vector<LinePiece>& contact_line(const AxisymmetricMesh& mesh) {
    return mesh.memo().get([&] {
        std::vector<LinePiece> line;
        for (int k = 0; k < 2 * mesh.drops().count && mesh.pieces() == mesh.drops().count; ++k) {
            const int drop = k / 2;
            const int side = k % 2;
            if (const std::optional<double> wall = mesh.ends()[drop][side]) {
                const detail::Meridian& curve = mesh.meridian(drop);
                const double u = curve.end(side);
                const detail::MeridianPoint end = curve.at(0, u);
                // The end may lie a little off the wall, so the line is where its tangent meets
                // that.
                const double r = curve.r(u) + (curve.z(u) - *wall) * end.nz / end.nr;
                const double up = 1 - 2 * side;
                line.push_back({drop,
                                {r, 0, *wall},
                                {1, 0, 0},
                                {0, 0, up},
                                std::atan2(end.nr, up * end.nz),
                                detail::line_scale * end.speed,
                                2 * pi * r,
                                pi * r * r,
                                (mesh.first_ring(drop) + curve.end_ring(side)) *
                                    AxisymmetricMesh::longitudes});
            }
        }
        return line;
    });
}

FERRODROP_API AxisymmetricMesh closed(const AxisymmetricMesh& mesh) {
    if (!wets(mesh)) {
        return mesh;
    }
    return mesh.memo().get([&] {
        std::vector<std::pair<int, detail::Meridian>> bases;
        for (const LinePiece& piece : contact_line(mesh)) {
            // Their number must not change as the drop moves.
            constexpr Index panel = detail::Meridian::panel;
            const Index count =
                std::max<Index>(6, mesh.meridian(piece.drop).rings() / (2 * panel)) * panel;
            const double r = piece.position.x();
            const bool below = detail::side_of(piece) == 0;
            const Scalars radii = detail::tabulate(count, [&](Index k) {
                const double t = (k + 0.5) / count;
                return r *
                       detail::crowding(below ? t : 1 - t, count * mesh.spacing()[piece.node] / r);
            });
            const detail::OpenEnds open{!below, below};
            bases.push_back({piece.drop,
                             {{radii, true, open},
                              {Scalars::Constant(count, piece.position.z()), false, open},
                              open}});
        }
        return mesh.closed_by(bases);
    });
}

FERRODROP_API std::vector<Moments> drop_moments(const AxisymmetricMesh& mesh) {
    return detail::central_moments(detail::node_moments(closed(mesh)));
}

FERRODROP_API Vectors with_line_speeds(const AxisymmetricMesh& mesh, Vectors velocity,
                                       const Scalars& speeds) {
    const std::vector<LinePiece>& line = contact_line(mesh);
    detail::require_one_each(speeds.size(), std::ssize(line));
    for (Index k = 0; k < speeds.size(); ++k) {
        // The ring at the end gives up its own equation for the law, as in any collocation.
        const detail::Meridian& curve = mesh.meridian(line[k].drop);
        const int side = detail::side_of(line[k]);
        const double share =
            curve.along(Scalars::Unit(curve.rings(), curve.end_ring(side)))(curve.end(side));
        const double more = (speeds[k] - detail::line_speed(mesh, line[k], velocity)) *
                            std::sin(line[k].angle) / share;
        for (Index i = line[k].node; i < line[k].node + AxisymmetricMesh::longitudes; ++i) {
            velocity.row(i) += more * mesh.normals().row(i);
        }
    }
    return velocity;
}

FERRODROP_API Scalars line_distances(const AxisymmetricMesh& mesh) {
    Scalars distances = Scalars::Constant(mesh.size(), HUGE_VAL);
    for (const LinePiece& piece : contact_line(mesh)) {
        constexpr Index step = AxisymmetricMesh::longitudes;
        for (Index i = mesh.first_ring(piece.drop) * step;
             i < mesh.first_ring(piece.drop + 1) * step; ++i) {
            distances[i] = std::min(
                distances[i], detail::distance(at(mesh.positions(), i - i % step), piece.position));
        }
    }
    return distances;
}

FERRODROP_API Scalars line_outflow(const AxisymmetricMesh& mesh, const Vectors& flux) {
    Scalars lost = Scalars::Zero(mesh.size());
    for (const LinePiece& piece : contact_line(mesh)) {
        constexpr Index count = AxisymmetricMesh::longitudes;
        const double out = detail::at_line(
            mesh, piece, [&](Index i) { return at(flux, i).dot(piece.conormal()); });
        lost.segment(piece.node, count)
            .setConstant(out * piece.length / (count * mesh.weights()[piece.node]));
    }
    return lost;
}

FERRODROP_API Vectors swelling(const AxisymmetricMesh& mesh) {
    const std::vector<Moments> drops = drop_moments(mesh);
    return detail::tabulate(mesh.size(), [&](Index i) -> Vec3 {
        const int drop = mesh.drops().of_node[i];
        return detail::swelling_at(at(mesh.positions(), i), at(mesh.normals(), i),
                                   mesh.ends()[drop], {0, 0, drops[drop].centroid.z()});
    });
}

}  // namespace ferrodrop
#endif
