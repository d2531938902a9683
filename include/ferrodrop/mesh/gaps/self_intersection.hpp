/// Whether a surface crosses or touches itself.
#pragma once

#include <array>
#include <optional>

#include "ferrodrop/mesh/starts/closed_surface.hpp"

namespace ferrodrop {

/// Two faces that cross, overlap or touch other than as neighbours, if there are any.
/// The coordinates must be finite and the indices in range.
FERRODROP_API std::optional<std::array<Index, 2>> find_self_intersection(const Surface& surface);

/// Checks that a closed surface bounds separate drops.
/// @throws MeshError if faces meet, or if one component lies inside another.
FERRODROP_API void require_embedded(const Surface& surface, const detail::SurfaceNames& names = {});

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/mesh/search/crossings.hpp"

namespace ferrodrop {

FERRODROP_API std::optional<std::array<Index, 2>> find_self_intersection(const Surface& surface) {
    return detail::crossing_faces(surface, detail::FaceTree(surface));
}

FERRODROP_API void require_embedded(const Surface& surface, const detail::SurfaceNames& names) {
    using detail::text;
    const detail::FaceTree tree(surface);
    if (const auto pair = detail::crossing_faces(surface, tree)) {
        throw MeshError(text("the surface intersects itself: ", names.face((*pair)[0]), " meets ",
                             names.face((*pair)[1]), " near ",
                             names.vertex(surface.faces((*pair)[0], 0))));
    }
    if (const auto face = detail::nested_face(surface, tree)) {
        throw MeshError(text("the component with ", names.face(*face),
                             " lies inside another; a drop cannot have a cavity"));
    }
}

}  // namespace ferrodrop
#endif
