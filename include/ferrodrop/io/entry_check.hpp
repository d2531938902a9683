/// Turns the polygons of any file into closed, outward triangles, or says where that fails.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "ferrodrop/io/entry/polygons.hpp"
#include "ferrodrop/io/entry/specks.hpp"
#include "ferrodrop/io/entry/weld.hpp"
#include "ferrodrop/mesh/gaps/self_intersection.hpp"
#include "ferrodrop/mesh/starts/triangulate.hpp"

namespace ferrodrop {

/// A surface in the units of its file.
struct MeshFile {
    Surface surface;
    /// What the entry check changed, as sentences.
    std::vector<std::string> changes;
};

namespace detail {

inline void count_from_zero(Polygons& mesh) {
    if (mesh.size() == 0) {
        throw MeshError("holds no faces");
    }
    const std::int64_t end = mesh.base + std::ssize(mesh.points);
    for (Index p = 0; p < mesh.size(); ++p) {
        for (const std::int64_t corner : mesh.polygon(p)) {
            if (corner < mesh.base || corner >= end) {
                throw MeshError(text(mesh.name(p), " names vertex ", corner, ", but there are ",
                                     mesh.points.size(), " vertices, counted from ", mesh.base));
            }
        }
    }
    for (std::int64_t& corner : mesh.corners) {
        corner -= mesh.base;
    }
    mesh.base = 0;
}

struct Triangulation {
    std::vector<std::array<int, 3>> triangles;
    /// The polygon that each triangle came from.
    std::vector<Index> sources;
};

inline Triangulation triangulate_all(Polygons& mesh) {
    Triangulation result;
    Index collapsed = 0;
    Index cut = 0;
    std::vector<int> ring;
    for (Index p = 0; p < mesh.size(); ++p) {
        ring.assign(mesh.polygon(p).begin(), mesh.polygon(p).end());
        ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
        if (ring.front() == ring.back()) {
            ring.pop_back();
        }
        if (ring.size() < 3) {
            ++collapsed;
        } else if (ring.size() == 3) {
            result.triangles.push_back({ring[0], ring[1], ring[2]});
        } else if (triangulate(mesh.points, ring, result.triangles)) {
            ++cut;
        } else {
            throw MeshError(text(mesh.name(p), " crosses itself or has no area"));
        }
        result.sources.resize(result.triangles.size(), p);
    }
    note_change(mesh.changes, "Dropped", collapsed, "collapsed face", "collapsed faces");
    note_change(mesh.changes, "Triangulated", cut, "polygon", "polygons");
    return result;
}

/// The triangles with only the points that they use, in their order.
inline Surface without_unused(const std::vector<Vec3>& points,
                              const std::vector<std::array<int, 3>>& triangles) {
    std::vector<bool> used(points.size());
    for (const auto& [a, b, c] : triangles) {
        used[a] = used[b] = used[c] = true;
    }
    Surface surface{Vectors(std::count(used.begin(), used.end(), true), 3),
                    Faces(std::ssize(triangles), 3)};
    std::vector<int> rows(points.size());
    for (int i = 0, row = 0; i < std::ssize(points); ++i) {
        if (used[i]) {
            surface.positions.row(row) = points[i].array() + 0.0;  // -0 becomes 0
            rows[i] = row++;
        }
    }
    for (Index f = 0; f < surface.faces.rows(); ++f) {
        for (int k = 0; k < 3; ++k) {
            surface.faces(f, k) = rows[triangles[f][k]];
        }
    }
    return surface;
}

inline MeshFile entry_check(Polygons mesh) {
    count_from_zero(mesh);
    const Index welded = weld(mesh);
    note_change(mesh.changes, "Welded", welded, "duplicate vertex", "duplicate vertices");
    Triangulation cut = triangulate_all(mesh);
    Surface surface = without_unused(mesh.points, cut.triangles);
    note_change(mesh.changes, "Dropped",
                std::ssize(mesh.points) - welded - surface.positions.rows(), "unused vertex",
                "unused vertices");
    SurfaceNames names;
    names.face = [&](Index f) { return mesh.name(cut.sources[f]); };
    names.vertex = [&](Index i) { return coordinates(at(surface.positions, i)); };
    note_change(mesh.changes, "Turned", orient_outward(surface, names), "face outward",
                "faces outward");
    if (const std::vector<Index> kept = without_specks(surface, mesh.changes);
        std::ssize(kept) < surface.faces.rows()) {
        surface = part_of(surface, kept);
        for (std::size_t f = 0; f < kept.size(); ++f) {
            cut.sources[f] = cut.sources[kept[f]];
        }
    }
    require_embedded(surface, names);
    return {std::move(surface), std::move(mesh.changes)};
}

}  // namespace detail
}  // namespace ferrodrop
