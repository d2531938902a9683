/// Finds the specks and cavities that a few wrong voxels leave in a scanned surface.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "ferrodrop/mesh/search/crossings.hpp"
#include "ferrodrop/mesh/starts/components.hpp"

namespace ferrodrop::detail {

/// Nothing is dropped that has more than this share of the largest drop's volume.
inline constexpr double largest_speck_share = 0.01;
/// Marching cubes gives one or two voxels an equal-volume radius of at most 0.7 of their edges.
inline constexpr double speck_radius_in_edges = 0.75;
/// A cavity cannot be simulated at all, so it is dropped up to a larger size.
inline constexpr double cavity_radius_in_edges = 2;

/// The faces to keep. Says in `changes` what the others are. The surface must be wound outward.
inline std::vector<Index> without_specks(const Surface& surface,
                                         std::vector<std::string>& changes) {
    const Components parts = components_of(surface);
    std::vector<Index> kept(surface.faces.rows());
    std::iota(kept.begin(), kept.end(), 0);
    if (parts.list.size() == 1) {
        return kept;
    }
    const Component& largest = *std::ranges::max_element(parts.list, {}, &Component::volume);
    const FaceTree tree(surface);
    for (const bool cavities : {false, true}) {
        Index count = 0;
        double volume = 0;
        Vec3 first = Vec3::Zero();
        for (const Component& part : parts.list) {
            const double radius =
                cavities ? cavity_radius_in_edges * largest.mean_edge
                         : speck_radius_in_edges * std::min(part.mean_edge, largest.mean_edge);
            if (part.volume <= largest_speck_share * largest.volume &&
                part.volume < 4 * pi / 3 * radius * radius * radius &&
                is_nested(surface, tree, parts.of_vertex, surface.faces(part.faces[0], 0)) ==
                    cavities) {
                first = count++ == 0 ? part.centroid : first;
                volume += part.volume;
                for (const Index f : part.faces) {
                    kept[f] = -1;
                }
            }
        }
        if (count > 0) {
            changes.push_back(text("Dropped ", count,
                                   cavities ? (count == 1 ? " cavity" : " cavities")
                                            : (count == 1 ? " speck" : " specks"),
                                   " too small to resolve, with ", 100 * volume / largest.volume,
                                   " % of the largest drop's volume, ",
                                   count == 1 ? "at " : "the first at ", coordinates(first), "."));
        }
    }
    std::erase(kept, -1);
    return kept;
}

}  // namespace ferrodrop::detail
