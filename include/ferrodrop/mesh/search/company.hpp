/// A quick test that spares most nodes of a crowd the search for other drops.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/mesh/mesh.hpp"

namespace ferrodrop::detail {

/// For each point, a distance within which no point of another drop lies.
FERRODROP_API Scalars free_distances(const Vectors& points, const Drops& drops);

template <Mesh M>
decltype(auto) free_distances(const M& mesh) {
    return remembered(mesh, [&] { return free_distances(mesh.positions(), mesh.drops()); });
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API Scalars free_distances(const Vectors& points, const Drops& drops) {
    struct Body {
        std::vector<Index> nodes;
        Vec3 centre{0, 0, 0};
        double radius = 0;
    };
    std::vector<Body> bodies(drops.count);
    for (Index i = 0; i < points.rows(); ++i) {
        bodies[drops.of_node[i]].nodes.push_back(i);
    }
    for (Body& body : bodies) {
        for (const Index i : body.nodes) {
            body.centre += at(points, i) / std::ssize(body.nodes);
        }
        for (const Index i : body.nodes) {
            body.radius = std::max(body.radius, distance(at(points, i), body.centre));
        }
    }
    Scalars free(points.rows());
    parallel_for(drops.count, 8, [&](Index d) {
        const Body& body = bodies[d];
        for (const Index i : body.nodes) {
            free[i] = body.radius;
        }
        for (const Body& other : bodies) {
            if (&other == &body ||
                distance(body.centre, other.centre) > 2 * body.radius + other.radius) {
                continue;
            }
            // The other lies within its ball, and beyond a plane.
            const Vec3 axis = (other.centre - body.centre).normalized();
            double plane = HUGE_VAL;
            for (const Index j : other.nodes) {
                plane = std::min(plane, axis.dot(at(points, j)));
            }
            for (const Index i : body.nodes) {
                const Vec3 x = at(points, i);
                free[i] = std::min(free[i], std::max(distance(x, other.centre) - other.radius,
                                                     plane - axis.dot(x)));
            }
        }
    });
    return free;
}

}  // namespace ferrodrop::detail
#endif
