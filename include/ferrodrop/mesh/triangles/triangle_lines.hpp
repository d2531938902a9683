/// The contact lines of triangles. Their nodes lie on the wall, and each is one piece.
#pragma once

#include <vector>

#include "ferrodrop/mesh/common/line_piece.hpp"
#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop {

/// These make it MayWet. A base has its own copy of the nodes of its line.
FERRODROP_API const std::vector<LinePiece>& contact_line(const TriangleMesh& mesh);
/// @throws MeshError if a base has a hole.
FERRODROP_API TriangleMesh closed(const TriangleMesh& mesh);
FERRODROP_API Vectors with_line_speeds(const TriangleMesh& mesh, Vectors velocity,
                                       const Scalars& speeds);
FERRODROP_API Scalars line_distances(const TriangleMesh& mesh);
FERRODROP_API Scalars line_outflow(const TriangleMesh& mesh, const Vectors& flux);
FERRODROP_API Vectors swelling(const TriangleMesh& mesh);

/// Beside a node of a line is the mean of its other neighbours.
FERRODROP_API Scalars beside_line(const TriangleMesh& mesh, Scalars values);
FERRODROP_API Scalars blurred_along_line(const TriangleMesh& mesh, Scalars values);
FERRODROP_API const Vectors& facing_normals(const TriangleMesh& mesh);

namespace detail {

/// The angle at a node of the line is that of a viscous wedge at this share of the spacing.
inline constexpr double triangle_line_scale = 0.3;

/// Those of each drop.
FERRODROP_API std::vector<WallEnds> wall_ends(const TriangleMesh& mesh);

}  // namespace detail
}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include <algorithm>
#include <cmath>

#include "ferrodrop/mesh/editing/bases.hpp"
#include "ferrodrop/mesh/editing/quality.hpp"

namespace ferrodrop {

FERRODROP_API Scalars beside_line(const TriangleMesh& mesh, Scalars values) {
    for (const int node : mesh.topology().line()) {
        double sum = 0;
        int count = 0;
        for (const int other : mesh.topology().ring(node)) {
            sum += mesh.topology().on_line(other) ? 0 : values[other];
            count += mesh.topology().on_line(other) ? 0 : 1;
        }
        values[node] = count > 0 ? sum / count : values[node];
    }
    return values;
}

FERRODROP_API Scalars blurred_along_line(const TriangleMesh& mesh, Scalars values) {
    for (int pass = 0; pass < 4; ++pass) {
        const Scalars before = values;
        for (const int node : mesh.topology().line()) {
            const auto ring = mesh.topology().ring(node);
            values[node] = (2 * before[node] + before[ring.front()] + before[ring.back()]) / 4;
        }
    }
    return values;
}

namespace detail {

/// A fit from one side can be blind to a zigzag of the line. So the angle is that of the weak form
/// on the node's own faces, with the curvature beside the line: the fit's, and what the fit has
/// left.
inline void add_weak_angle(LinePiece& piece, const TriangleMesh& mesh, double more_curvature) {
    const Vec3 n = at(mesh.normals(), piece.node);
    double force = 0;
    double area = 0;
    mesh.topology().for_each_face(piece.node, [&](int a, int b) {
        const std::array x{piece.position, at(mesh.positions(), a), at(mesh.positions(), b)};
        const double doubled = doubled_area(x).norm();
        for (const int c : {1, 2}) {
            const double left = n.dot(x[c] - mesh.patch(piece.node).project(x[c]));
            force += left * (x[0] - x[3 - c]).dot(x[c] - x[3 - c]) / (2 * doubled);
        }
        area += doubled / 6;
    });
    piece.strip = area / piece.length;
    piece.angle += force / piece.length + piece.strip * more_curvature;
}

}  // namespace detail

FERRODROP_API const std::vector<LinePiece>& contact_line(const TriangleMesh& mesh) {
    using namespace detail;
    if (static const std::vector<LinePiece> none;
        mesh.topology().line().empty() || mesh.topology().has_bases()) {
        return none;
    }
    return mesh.memo().get([&] {
        const std::vector<RawMoments> centres = centred_sums(mesh);
        const Scalars curvature = total_curvature(mesh);
        const Scalars beside = beside_line(mesh, curvature);
        std::vector<LinePiece> line;
        for (const int node : mesh.topology().line()) {
            const auto ring = mesh.topology().ring(node);
            const int drop = mesh.drops().of_node[node];
            const Vec3 x = at(mesh.positions(), node);
            const Vec3 ahead = at(mesh.positions(), ring.front()) - x;
            const Vec3 behind = x - at(mesh.positions(), ring.back());
            const Vec3 up(0, 0, centres[drop].origin.z() > x.z() ? 1 : -1);
            // The tangent and the curvature of the circle through the three nodes.
            const Vec3 along = ahead / ahead.squaredNorm() + behind / behind.squaredNorm();
            const Vec3 chord = ahead + behind;
            const double bend =
                2 * up.dot(behind.cross(ahead)) / (ahead.norm() * behind.norm() * chord.norm());
            const Vec3 outward = direction_of(along.cross(up));
            const Vec3 n = at(mesh.normals(), node);
            line.push_back(
                {drop, x, outward, up, std::atan2(n.dot(outward), n.dot(up)),
                 triangle_line_scale * mesh.spacing()[node], (ahead.norm() + behind.norm()) / 2,
                 up.dot((x - centres[drop].origin).cross(chord)) / 4 +
                     bend * (std::pow(ahead.norm(), 3) + std::pow(behind.norm(), 3)) / 24,
                 node});
            add_weak_angle(line.back(), mesh, beside[node] - curvature[node]);
        }
        return line;
    });
}

FERRODROP_API TriangleMesh closed(const TriangleMesh& mesh) {
    if (contact_line(mesh).empty()) {
        return mesh;
    }
    return mesh.memo().get([&] {
        const TriangleMesh whole =
            mesh.first()
                ->memo.get([&] { return detail::Bases(mesh.first()->positions, mesh.topology()); })
                .closing(mesh);
        // Without remeshing, a line can move so far that its base would fold.
        return quality(whole) > 0.2
                   ? whole
                   : detail::Bases(mesh.positions(), mesh.topology()).closing(mesh);
    });
}

FERRODROP_API Vectors with_line_speeds(const TriangleMesh& mesh, Vectors velocity,
                                       const Scalars& speeds) {
    const std::vector<LinePiece>& line = contact_line(mesh);
    detail::require_one_each(speeds.size(), std::ssize(line));
    for (Index k = 0; k < speeds.size(); ++k) {
        using detail::operator*;
        detail::put(velocity, line[k].node, speeds[k] * line[k].outward);
    }
    return velocity;
}

FERRODROP_API const Vectors& facing_normals(const TriangleMesh& mesh) {
    const Index pieces = std::ssize(contact_line(mesh));
    return pieces == 0 ? mesh.normals() : mesh.memo().get([&] {
        return with_line_speeds(mesh, mesh.normals(), Scalars::Ones(pieces));
    });
}

FERRODROP_API Scalars line_distances(const TriangleMesh& mesh) {
    if (contact_line(mesh).empty()) {
        return Scalars::Constant(mesh.size(), HUGE_VAL);
    }
    return mesh.memo().get([&] {
        return detail::tabulate(mesh.size(), 256, [&, &line = contact_line(mesh)](Index i) {
            using detail::operator-;
            double least = HUGE_VAL;
            for (const LinePiece& piece : line) {
                if (piece.drop == mesh.drops().of_node[i]) {
                    least =
                        std::min(least, (at(mesh.positions(), i) - piece.position).squaredNorm());
                }
            }
            return std::sqrt(least);
        });
    });
}

FERRODROP_API Scalars line_outflow(const TriangleMesh& mesh, const Vectors& flux) {
    Scalars lost = Scalars::Zero(mesh.size());
    for (const LinePiece& piece : contact_line(mesh)) {
        lost[piece.node] =
            at(flux, piece.node).dot(piece.conormal()) * piece.length / mesh.weights()[piece.node];
    }
    return lost;
}

FERRODROP_API std::vector<WallEnds> detail::wall_ends(const TriangleMesh& mesh) {
    std::vector<WallEnds> ends(mesh.drops().count);
    for (const LinePiece& piece : contact_line(mesh)) {
        ends[piece.drop][side_of(piece)] = piece.position.z();
    }
    return ends;
}

FERRODROP_API Vectors swelling(const TriangleMesh& mesh) {
    const std::vector<Moments> drops = drop_moments(mesh);
    const std::vector<WallEnds> ends = detail::wall_ends(mesh);
    return detail::tabulate(mesh.size(), [&](Index i) {
        const int drop = mesh.drops().of_node[i];
        return detail::swelling_at(at(mesh.positions(), i), at(mesh.normals(), i), ends[drop],
                                   drops[drop].centroid);
    });
}

}  // namespace ferrodrop
#endif
