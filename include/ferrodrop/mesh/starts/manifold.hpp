/// The checks that faces form a closed manifold, and which of them are wound inward.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/starts/surface.hpp"

namespace ferrodrop::detail {

inline void check_entries(const Surface& surface) {
    const auto& [positions, faces] = surface;
    if (faces.rows() < 4) {
        throw MeshError(text("a closed surface needs at least 4 faces, but has ", faces.rows()));
    }
    for (Index i = 0; i < positions.rows(); ++i) {
        if (!all_finite(at(positions, i))) {
            throw MeshError(text("vertex ", i, " has a coordinate that is not a finite number"));
        }
    }
    for (Index f = 0; f < faces.rows(); ++f) {
        for (int corner = 0; corner < 3; ++corner) {
            const int vertex = faces(f, corner);
            if (vertex < 0 || vertex >= positions.rows()) {
                throw MeshError(text("face ", f, " names vertex ", vertex,
                                     ", but the vertices are 0 to ", positions.rows() - 1));
            }
            if (vertex == faces(f, (corner + 1) % 3)) {
                throw MeshError(text("face ", f, " names vertex ", vertex, " twice"));
            }
        }
    }
}

/// Side 3f + c runs from corner c of face f to the next. Returns each side's twin.
FERRODROP_API std::vector<int> twin_sides(const Faces& faces, const SurfaceNames& names = {});

/// Refuses a vertex at which two sheets meet: its faces must form one fan.
inline void check_fans(const Surface& surface, const std::vector<int>& twins,
                       const SurfaceNames& names) {
    const Faces& faces = surface.faces;
    std::vector<bool> vertex_seen(surface.positions.rows());
    std::vector<bool> corner_seen(twins.size());
    for (int start = 0; start < std::ssize(twins); ++start) {
        if (corner_seen[start]) {
            continue;
        }
        const int vertex = faces(start / 3, start % 3);
        if (vertex_seen[vertex]) {
            throw MeshError(text("the surface is not manifold: two sheets meet at ",
                                 names.vertex(vertex), " of ", names.face(start / 3)));
        }
        vertex_seen[vertex] = true;
        int side = start;
        do {
            const int f = twins[side] / 3;
            const int entry = twins[side] % 3;
            const bool leaves_vertex = faces(f, entry) == vertex;
            corner_seen[3 * f + (leaves_vertex ? entry : (entry + 1) % 3)] = true;
            side = 3 * f + (entry + (leaves_vertex ? 2 : 1)) % 3;
        } while (side != start);
    }
}

/// Which faces must be turned so that each component is wound outward.
inline std::vector<bool> faces_to_turn(const Surface& surface, const std::vector<int>& twins,
                                       const SurfaceNames& names) {
    const auto& [positions, faces] = surface;
    std::vector<bool> seen(faces.rows());
    std::vector<bool> turn(faces.rows());
    for (int seed = 0; seed < faces.rows(); ++seed) {
        if (seen[seed]) {
            continue;
        }
        seen[seed] = true;
        std::vector<int> component{seed};
        const Vec3 origin = at(positions, faces(seed, 0));
        double volume = 0;
        double bound = 0;
        for (std::size_t next = 0; next < component.size(); ++next) {
            const int f = component[next];
            const Vec3 a = at(positions, faces(f, 0)) - origin;
            const Vec3 area = doubled_area(positions, faces, f);
            volume += turn[f] ? -a.dot(area) : a.dot(area);
            bound += a.norm() * area.norm();
            for (int corner = 0; corner < 3; ++corner) {
                const int twin = twins[3 * f + corner];
                const int other = twin / 3;
                const bool needed = turn[f] != (faces(f, corner) == faces(other, twin % 3));
                if (!seen[other]) {
                    seen[other] = true;
                    turn[other] = needed;
                    component.push_back(other);
                } else if (turn[other] != needed) {
                    throw MeshError(text("the surface is one-sided around ", names.face(f)));
                }
            }
        }
        if (!(std::abs(volume) > 1e-12 * bound)) {
            throw MeshError(text("the surface around ", names.face(seed), " encloses no volume"));
        }
        for (const int f : component) {
            turn[f] = turn[f] != (volume < 0);
        }
    }
    return turn;
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API std::vector<int> twin_sides(const Faces& faces, const SurfaceNames& names) {
    std::vector<std::array<int, 3>> sides;
    for (int side = 0; side < 3 * faces.rows(); ++side) {
        const int a = faces(side / 3, side % 3);
        const int b = faces(side / 3, (side + 1) % 3);
        sides.push_back({std::min(a, b), std::max(a, b), side});
    }
    std::sort(sides.begin(), sides.end());
    std::vector<int> twins(sides.size());
    for (auto first = sides.begin(); first != sides.end(); first += 2) {
        const auto [a, b, side] = *first;
        const auto elsewhere = [&](const auto& other) {
            return other[0] != (*first)[0] || other[1] != (*first)[1];
        };
        const auto count = std::find_if(first, sides.end(), elsewhere) - first;
        if (count != 2) {
            std::string owners = names.face(side / 3);
            for (int k = 1; k < count && k < 6; ++k) {
                owners += ", " + names.face(first[k][2] / 3);
            }
            throw MeshError(text("the surface is ", count == 1 ? "open" : "not manifold",
                                 ": the edge from ", names.vertex(a), " to ", names.vertex(b),
                                 " belongs to ", count, count == 1 ? " face" : " faces",
                                 " instead of 2: ", owners));
        }
        twins[side] = first[1][2];
        twins[first[1][2]] = side;
    }
    return twins;
}

}  // namespace ferrodrop::detail
#endif
