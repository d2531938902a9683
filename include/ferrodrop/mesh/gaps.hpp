/// The distance from each drop to its nearest neighbour.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop {

struct Gap {
    /// Infinite for a drop that is alone.
    double width = std::numeric_limits<double>::infinity();
    /// The other drop, or -1.
    int neighbour = -1;
};

namespace detail {

/// width(i, j) measures a gap from the node i of a drop that is nearest to a node j of another.
template <Mesh M, std::invocable<int, int> Width>
std::vector<Gap> gaps_by(const M& mesh, const Width& width) {
    std::vector<Gap> gaps(mesh.drops().count);
    if (gaps.size() == 1) {
        return gaps;
    }
    const std::vector<int>& drop = mesh.drops().of_node;
    const PointTree& tree = tree_of(mesh);
    std::vector<std::array<int, 2>> nearest(gaps.size());
    for (int i = 0; i < mesh.size(); ++i) {
        double& least = gaps[drop[i]].width;
        tree.for_each_near(at(mesh.positions(), i), least, [&](int j, const Vec3& offset) {
            if (drop[j] != drop[i] && offset.norm() < least) {
                least = offset.norm();
                nearest[drop[i]] = {i, j};
            }
        });
    }
    for (const auto& [i, j] : nearest) {
        gaps[drop[i]] = {width(i, j), drop[j]};
    }
    return gaps;
}

}  // namespace detail

/// Between the nearest nodes, along their normals. That errs by about the curvature times the
/// squared spacing, so a Mesh that knows its surface between the nodes may overload it.
template <Mesh M>
std::vector<Gap> drop_gaps(const M& mesh) {
    return detail::gaps_by(mesh, [&](int i, int j) {
        const Vec3 across = at(mesh.normals(), i) - at(mesh.normals(), j);
        return across.normalized().dot(at(mesh.positions(), j) - at(mesh.positions(), i));
    });
}

/// The height of a point over the surface around a node: here over the sphere of its mean
/// curvature. A Mesh that knows its surface between the nodes may overload it.
template <Mesh M>
double height_over(const M& mesh, const Vec3& point, Index node) {
    const Vec3 offset = point - at(mesh.positions(), node);
    const double height = offset.dot(at(mesh.normals(), node));
    return height +
           mesh.curvatures().row(node).mean() / 2 * (offset.squaredNorm() - height * height);
}

/// Over the node's own patch, so it changes smoothly as the point or the nodes move.
inline double height_over(const TriangleMesh& mesh, const Vec3& point, Index node) {
    const detail::Patch& patch = mesh.patch(node);
    const Vec3 below = patch.project(point);
    const Vec3 normal = at(mesh.normals(), node) + patch.shape_operator() * (below - patch.origin);
    return (point - below).dot(normal.normalized());
}

/// Between the curved faces.
FERRODROP_API std::vector<Gap> drop_gaps(const TriangleMesh& mesh);

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
#include "ferrodrop/mesh/triangles/curved_face.hpp"

namespace ferrodrop {

namespace detail {

/// Slides a point from node `here` down its height above the drop of node `there`.
inline double least_height(const TriangleMesh& mesh, int here, int there) {
    Vec3 point = at(mesh.positions(), here);
    double least = std::numeric_limits<double>::infinity();
    for (int round = 0; round < 30; ++round) {
        const Foot own = foot_of(mesh, point, here);
        const Foot other = foot_of(mesh, own.position, there);
        here = own.node;
        there = other.node;
        least =
            std::min(least, std::copysign((own.position - other.position).norm(), other.height));
        const Vec3 slope = other.normal - other.normal.dot(own.normal) * own.normal;
        const double bend = mesh.curvatures()(here, 0) + mesh.curvatures()(there, 0);
        point = own.position - slope / std::max(bend, 1e-12 + slope.norm() / mesh.spacing()[here]);
    }
    return least;
}

}  // namespace detail

FERRODROP_API std::vector<Gap> drop_gaps(const TriangleMesh& mesh) {
    return detail::gaps_by(mesh, [&](int i, int j) { return detail::least_height(mesh, i, j); });
}

}  // namespace ferrodrop
#endif
