/// The boundary of a volume mesh: the faces that only one cell has.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <set>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "ferrodrop/io/entry/polygons.hpp"

namespace ferrodrop::detail {

/// The corners of each face of a solid with so many corners, in the order that VTK and Gmsh share.
inline std::vector<std::string_view> solid_faces(std::size_t corners) {
    switch (corners) {
        case 4:
            return {"021", "013", "123", "032"};
        case 5:
            return {"0321", "014", "124", "234", "304"};
        case 6:
            return {"021", "345", "0143", "1254", "2035"};
        default:
            return {"0321", "4567", "0154", "1265", "2376", "3047"};
    }
}

/// One number for all points at the same place, since each piece of a file has its own copies.
inline std::vector<int> places_of(const std::vector<Vec3>& points) {
    std::vector<int> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](int i) {
        return std::tuple(points[i].x(), points[i].y(), points[i].z(), i);
    });
    std::vector<int> places(points.size());
    for (std::size_t k = 0; k < order.size(); ++k) {
        const bool again = k > 0 && points[order[k]] == points[order[k - 1]];
        places[order[k]] = again ? places[order[k - 1]] : order[k];
    }
    return places;
}

/// Tetrahedra, pyramids, wedges and hexahedra.
class Solids {
public:
    /// The corners count from 0, and must name points of the mesh.
    void add(std::span<const std::int64_t> corners, Index place) {
        if (std::ssize(cells_) == max_mesh_faces) {
            throw InputError(
                text("holds more than the limit of ", max_mesh_faces, " volume cells"));
        }
        Cell& cell = cells_.emplace_back(Cell{{}, corners.size(), place});
        cell.corners.fill(none);
        std::ranges::copy(corners, cell.corners.begin());
    }

    /// Adds the faces of the boundary that the mesh lacks, and removes those inside the volume.
    void bound(Polygons& mesh) const {
        if (cells_.empty()) {
            return;
        }
        const std::vector<int> places = places_of(mesh.points);
        const std::vector<Face> faces = sorted_faces(places);
        const auto with_key = [&](const Key& key) {
            return std::ranges::equal_range(faces, key, {}, &Face::key);
        };
        const Polygons given = std::exchange(mesh, mesh.without_faces());
        std::vector<bool> present(faces.size());
        for (Index p = 0; p < given.size(); ++p) {
            const auto same = with_key(key_of(given.polygon(p), places));
            if (same.size() == 1 && !present[same.begin() - faces.begin()]) {
                present[same.begin() - faces.begin()] = true;
            } else if (!same.empty()) {
                continue;
            }
            mesh.add(given.polygon(p), given.places[p]);
        }
        for (std::size_t k = 0; k < faces.size(); ++k) {
            if (!present[k] && with_key(faces[k].key).size() == 1) {
                const Cell& cell = cells_[faces[k].cell];
                mesh.add(cell.face(solid_faces(cell.count)[faces[k].side]), cell.place);
            }
        }
        note_change(mesh.changes, "Took the boundary of", std::ssize(cells_), "volume cell",
                    "volume cells");
    }

private:
    static constexpr int none = -1;

    struct Cell {
        std::array<int, 8> corners;
        std::size_t count;
        Index place;

        std::vector<std::int64_t> face(std::string_view digits) const {
            std::vector<std::int64_t> nodes(digits.size());
            std::ranges::transform(digits, nodes.begin(), [&](char k) { return corners[k - '0']; });
            return nodes;
        }
    };

    /// The distinct places of a face's corners, in ascending order.
    using Key = std::array<int, 4>;

    struct Face {
        Key key;
        int cell;
        int side;
    };

    static Key key_of(std::span<const std::int64_t> corners, const std::vector<int>& places) {
        Key key{none, none, none, none};
        for (std::size_t k = 0; corners.size() <= key.size() && k < corners.size(); ++k) {
            const int place = places[corners[k]];
            key[k] = std::ranges::count(key, place) == 0 ? place : none;
        }
        std::ranges::sort(key);
        return key;
    }

    /// A cell counts once, although a file repeats it for each group or piece that holds it.
    std::vector<Face> sorted_faces(const std::vector<int>& places) const {
        std::set<std::array<int, 8>> seen;
        std::vector<Face> faces;
        for (int c = 0; c < std::ssize(cells_); ++c) {
            std::array<int, 8> corners = cells_[c].corners;
            for (int& corner : corners) {
                corner = corner == none ? none : places[corner];
            }
            std::ranges::sort(corners);
            if (!seen.insert(corners).second) {
                continue;
            }
            const std::vector<std::string_view> sides = solid_faces(cells_[c].count);
            for (int side = 0; side < std::ssize(sides); ++side) {
                // A hexahedron with repeated corners has faces that are only edges.
                if (const Key key = key_of(cells_[c].face(sides[side]), places); key[1] != none) {
                    faces.push_back({key, c, side});
                }
            }
        }
        std::ranges::sort(
            faces, {}, [](const Face& face) { return std::tie(face.key, face.cell, face.side); });
        return faces;
    }

    std::vector<Cell> cells_;
};

}  // namespace ferrodrop::detail
