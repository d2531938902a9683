/// What every mesh parser yields: points and polygons as the file has them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"

namespace ferrodrop::detail {

/// The most triangles that a mesh file may hold.
inline constexpr Index max_mesh_faces = 10'000'000;
/// The most corners that one polygon may have.
inline constexpr Index max_polygon_corners = 1024;

struct Polygons {
    std::vector<Vec3> points{};
    /// The corners of all polygons in a row, counted from `base`. Not yet checked.
    std::vector<std::int64_t> corners{};
    std::int64_t base = 0;
    /// Polygon p has the corners from starts[p] up to starts[p + 1].
    std::vector<std::size_t> starts{0};
    /// Where each polygon stands in the file, in the unit that `place_name` ends with.
    std::vector<Index> places{};
    std::string place_name = "the face on line";
    /// What the parser left out, as sentences.
    std::vector<std::string> changes{};

    [[nodiscard]] Index size() const { return std::ssize(places); }

    [[nodiscard]] std::span<const std::int64_t> polygon(Index p) const {
        return std::span(corners).subspan(starts[p], starts[p + 1] - starts[p]);
    }

    [[nodiscard]] std::string name(Index p) const { return text(place_name, " ", places[p]); }

    /// Everything but the polygons.
    [[nodiscard]] Polygons without_faces() const {
        return {.points = points, .base = base, .place_name = place_name, .changes = changes};
    }

    void add(std::span<const std::int64_t> polygon, Index place) {
        corners.insert(corners.end(), polygon.begin(), polygon.end());
        close(place);
    }

    /// Makes a polygon of the corners added since the last one.
    void close(Index place) {
        const auto count = static_cast<Index>(corners.size() - starts.back());
        starts.push_back(corners.size());
        places.push_back(place);
        if (count < 3 || count > max_polygon_corners) {
            throw InputError(text(name(size() - 1), " has ", count,
                                  " corners, but a face needs from 3 to ", max_polygon_corners));
        }
        if (std::ssize(corners) - 2 * size() > max_mesh_faces) {
            throw InputError(text("holds more than the limit of ", max_mesh_faces, " triangles"));
        }
    }
};

/// Adds a sentence such as "Dropped 2 unused vertices.", unless the count is 0.
inline void note_change(std::vector<std::string>& changes, std::string_view verb, Index count,
                        std::string_view one, std::string_view many) {
    if (count > 0) {
        changes.push_back(text(verb, " ", count, " ", count == 1 ? one : many, "."));
    }
}

}  // namespace ferrodrop::detail
