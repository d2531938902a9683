/// A quick test that spares most nodes of a crowd the search for other drops.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"

namespace ferrodrop::detail {

/// For each point, a distance within which no point of another drop or of an image lies.
FERRODROP_API Scalars free_distances(const Vectors& points, const Drops& drops,
                                     const Lattice* lattice);

template <Mesh M>
decltype(auto) free_distances(const M& mesh) {
    return remembered(
        mesh, [&] { return free_distances(mesh.positions(), mesh.drops(), lattice_of(mesh)); });
}

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API Scalars free_distances(const Vectors& points, const Drops& drops,
                                     const Lattice* lattice) {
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
    const PointTree centres(tabulate(drops.count, [&](Index d) { return bodies[d].centre; }),
                            lattice);
    const double largest = std::ranges::max(bodies, {}, &Body::radius).radius;
    Scalars free(points.rows());
    parallel_for(drops.count, 8, [&](Index d) {
        const Body& body = bodies[d];
        // A search among images goes no further than an edge of the cell.
        const double reach = std::min(2 * body.radius + largest,
                                      lattice != nullptr ? lattice->longest_edge() : HUGE_VAL);
        for (const Index i : body.nodes) {
            free[i] = std::min(body.radius, reach - body.radius - largest);
        }
        centres.for_each_near(body.centre, reach, [&](int e, const Vec3& apart) {
            const Body& other = bodies[e];
            if ((e == d && apart.norm() < 1e-6 * body.radius) ||
                apart.norm() > 2 * body.radius + other.radius) {
                return;
            }
            // The other lies within its ball, and beyond a plane.
            const Vec3 axis = direction_of(apart);
            double plane = HUGE_VAL;
            for (const Index j : other.nodes) {
                plane = std::min(plane, axis.dot(at(points, j) - other.centre));
            }
            for (const Index i : body.nodes) {
                const Vec3 x = at(points, i) - body.centre - apart;
                free[i] = std::min(free[i], std::max(x.norm() - other.radius, plane - axis.dot(x)));
            }
        });
    });
    return free;
}

}  // namespace ferrodrop::detail
#endif
