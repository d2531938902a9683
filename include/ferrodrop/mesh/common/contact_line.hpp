/// Surfaces that end on a wall. The nodes of such a Mesh cover only the free part of each drop.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "ferrodrop/mesh/triangles/triangle_lines.hpp"

namespace ferrodrop {

/// `closed` adds the wetted bases, whose nodes follow the others. `with_line_speeds` changes a
/// velocity next to the line, so that each piece moves outward at its speed. `line_distances` are
/// those of the nodes. `line_outflow` is what a flux along the surface loses through the line, per
/// area of the nodes next to it. `swelling` is a shift that adds volume, and on a wall holds the
/// line.
template <class M>
concept MayWet =
    Mesh<M> && requires(const M& mesh, const Vectors& velocity, const Scalars& speeds) {
        { contact_line(mesh) } -> std::convertible_to<std::vector<LinePiece>>;
        { closed(mesh) } -> std::same_as<M>;
        { with_line_speeds(mesh, velocity, speeds) } -> std::same_as<Vectors>;
        { line_distances(mesh) } -> std::same_as<Scalars>;
        { line_outflow(mesh, velocity) } -> std::same_as<Scalars>;
        { swelling(mesh) } -> std::same_as<Vectors>;
    };

static_assert(MayWet<TriangleMesh>);

/// The contact line of any Mesh.
template <Mesh M>
std::vector<LinePiece> line_of([[maybe_unused]] const M& mesh) {
    if constexpr (MayWet<M>) {
        return contact_line(mesh);
    } else {
        return {};
    }
}

template <Mesh M>
bool wets([[maybe_unused]] const M& mesh) {
    if constexpr (MayWet<M>) {
        return !contact_line(mesh).empty();
    } else {
        return false;
    }
}

template <Mesh M>
bool wets(const M& mesh, int drop) {
    return std::ranges::count(line_of(mesh), drop, &LinePiece::drop) > 0;
}

/// The values, where those at any nodes on a contact line are the ones beside it. A Mesh that has
/// such nodes overloads it.
template <Mesh M>
Scalars beside_line(const M& /*mesh*/, Scalars values) {
    return values;
}

/// The values, without what changes from one such node to the next.
template <Mesh M>
Scalars blurred_along_line(const M& /*mesh*/, Scalars values) {
    return values;
}

/// The directions in which the nodes face each other. A node on a line looks along its wall.
template <Mesh M>
const Vectors& facing_normals(const M& mesh) {
    return mesh.normals();
}

/// Any Mesh with its wetted bases.
template <Mesh M>
M with_bases(const M& mesh) {
    if constexpr (MayWet<M>) {
        return closed(mesh);
    } else {
        return mesh;
    }
}

namespace detail {

/// One piece for each wall that each drop wets, with the length and the area of all of them there.
template <Mesh M>
std::vector<LinePiece> whole_lines(const M& mesh) {
    std::vector<LinePiece> lines;
    for (const LinePiece& piece : line_of(mesh)) {
        const auto same = std::ranges::find_if(lines, [&](const LinePiece& line) {
            return line.drop == piece.drop && line.up == piece.up;
        });
        if (same == lines.end()) {
            lines.push_back(piece);
        } else {
            same->length += piece.length;
            same->area += piece.area;
        }
    }
    return lines;
}

/// 1 at the nodes of the drops that wet no wall, and otherwise 0.
template <Mesh M>
Scalars on_free_drops(const M& mesh) {
    Scalars of_drop = Scalars::Ones(mesh.drops().count);
    for (const LinePiece& piece : line_of(mesh)) {
        of_drop[piece.drop] = 0;
    }
    return tabulate(mesh.size(), [&](Index i) { return of_drop[mesh.drops().of_node[i]]; });
}

/// The values, faded out within a tenth of a drop's radius of its contact line. There the curvature
/// is singular, and so is no feature of the shape.
template <Mesh M>
Scalars away_from_line([[maybe_unused]] const M& mesh, Scalars values) {
    if constexpr (MayWet<M>) {
        if (wets(mesh)) {
            const Scalars distances = line_distances(mesh);
            const std::vector<Moments> drops = drop_moments(mesh);
            for (Index i = 0; i < mesh.size(); ++i) {
                const double radius = drops[mesh.drops().of_node[i]].radius();
                values[i] *= detail::smoothstep(20 * distances[i] / radius - 1);
            }
        }
    }
    return values;
}

/// The mesh whose drops have these volumes. A free one is rescaled about its centroid.
template <Mesh M>
M with_volumes(const M& mesh, const std::vector<double>& volumes) {
    const std::vector<Moments> drops = drop_moments(mesh);
    const std::vector<int>& drop = mesh.drops().of_node;
    if constexpr (MayWet<M>) {
        if (wets(mesh)) {
            // Newton's method, since a bridge does not swell in proportion.
            M now = mesh;
            for (int round = 0; round < 4; ++round) {
                const Vectors shift = swelling(now);
                const std::vector<Moments> present = drop_moments(now);
                Scalars gains = Scalars::Zero(std::ssize(drops));
                for (Index i = 0; i < mesh.size(); ++i) {
                    gains[drop[i]] += now.weights()[i] * at(shift, i).dot(at(now.normals(), i));
                }
                now = now.moved(tabulate(mesh.size(), [&](Index i) {
                    const double lack = volumes[drop[i]] - present[drop[i]].volume;
                    return at(now.positions(), i) + lack / gains[drop[i]] * at(shift, i);
                }));
            }
            return now;
        }
    }
    const Scalars growth = tabulate(
        std::ssize(drops), [&](Index d) { return std::cbrt(volumes[d] / drops[d].volume) - 1; });
    return mesh.moved(tabulate(mesh.size(), [&](Index i) {
        const Vec3 x = at(mesh.positions(), i);
        return x + growth[drop[i]] * (x - drops[drop[i]].centroid);
    }));
}

}  // namespace detail
}  // namespace ferrodrop
