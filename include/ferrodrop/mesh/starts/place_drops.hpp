/// Joins moved and scaled shapes into one mesh of several drops.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"
#include "ferrodrop/mesh/gaps/self_intersection.hpp"

namespace ferrodrop {

struct Placement {
    /// One closed surface, of any size and at any place.
    TriangleMesh shape;
    /// Where its centroid goes.
    Vec3 centre = Vec3::Zero();
    /// The radius of the sphere with its new volume.
    double radius = 1;
};

/// The drops keep their order, which is that of PerDrop values, and get the first one's Geometry.
/// @throws MeshError if drops touch, overlap or lie inside each other.
FERRODROP_API TriangleMesh place_drops(const std::vector<Placement>& drops);

/// The same for drops as they lie, which may wet walls.
FERRODROP_API TriangleMesh together(const std::vector<TriangleMesh>& drops);

namespace detail {
/// The number is for errors.
FERRODROP_API Surface placed_surface(const Placement& drop, int number);
/// @throws MeshError if drops touch, overlap or lie inside each other.
FERRODROP_API void require_apart(const TriangleMesh& mesh);
}  // namespace detail

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/mesh/search/crossings.hpp"

namespace ferrodrop {

namespace detail {

FERRODROP_API Surface placed_surface(const Placement& drop, int number) {
    const auto& [shape, centre, radius] = drop;
    require_positive(radius, text("the radius of drop ", number));
    require_finite(centre.sum(), text("each coordinate of the centre of drop ", number));
    if (shape.drops().count != 1) {
        throw InputError(text("the shape of drop ", number, " has ", shape.drops().count,
                              " separate surfaces, but must have one"));
    }
    const Moments given = moments(shape);
    Surface surface = shape.surface();
    for (Index i = 0; i < shape.size(); ++i) {
        put(surface.positions, i,
            centre + radius / given.radius() * (at(shape.positions(), i) - given.centroid));
    }
    return surface;
}

FERRODROP_API void require_apart(const TriangleMesh& mesh) {
    const auto drop_of = [&](Index face) {
        return mesh.drops().id(mesh.drops().of_node[mesh.faces()(face, 0)]);
    };
    const auto overlap = [](int a, int b) {
        return MeshError(a == b ? text("drop ", a, " intersects itself")
                                : text("drops ", a, " and ", b,
                                       " touch or overlap; move them apart or make them smaller"));
    };
    const Surface surface = mesh.surface();
    const FaceTree tree(surface);
    if (const auto faces = crossing_faces(surface, tree)) {
        throw overlap(drop_of((*faces)[0]), drop_of((*faces)[1]));
    }
    if (const auto face = nested_face(surface, tree)) {
        throw MeshError(text("drop ", drop_of(*face), " lies inside another; move it out"));
    }
    // The curved surfaces may meet where the flat faces do not.
    require_gaps(mesh);
}

}  // namespace detail

FERRODROP_API TriangleMesh place_drops(const std::vector<Placement>& drops) {
    using namespace detail;
    if (drops.empty()) {
        throw InputError("at least one drop must be placed");
    }
    std::vector<Surface> placed;
    placed.reserve(drops.size());
    for (int d = 0; d < std::ssize(drops); ++d) {
        placed.push_back(placed_surface(drops[d], d));
    }
    TriangleMesh mesh(detail::joined(placed), drops.front().shape.geometry());
    detail::require_apart(mesh);
    return mesh;
}

FERRODROP_API TriangleMesh together(const std::vector<TriangleMesh>& drops) {
    if (drops.empty()) {
        throw InputError("at least one drop must be placed");
    }
    std::vector<Surface> all(drops.size());
    std::ranges::transform(drops, all.begin(), &TriangleMesh::surface);
    TriangleMesh mesh = wetting_mesh(detail::joined(all), drops.front().geometry());
    detail::require_apart(mesh);
    return mesh;
}

}  // namespace ferrodrop
#endif
