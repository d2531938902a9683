/// The distance from each drop to its nearest neighbour.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "ferrodrop/mesh/search/neighbours.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

struct Gap {
    /// Infinite for a drop that is alone.
    double width = std::numeric_limits<double>::infinity();
    /// The other drop, or -1. In a lattice it may be an image, also of the drop itself.
    int neighbour = -1;
};

/// The narrowest gap near two nodes of different drops, here along their normals. That errs by
/// about the curvature times the squared spacing, so a Mesh that knows its surface between the
/// nodes may overload it.
template <Mesh M>
double gap_between(const M& mesh, Index here, Index there) {
    const Vec3 across = at(facing_normals(mesh), here) - at(facing_normals(mesh), there);
    return across.normalized().dot(at(mesh.positions(), there) +
                                   detail::image_shift(mesh, here, there, true) -
                                   at(mesh.positions(), here));
}

/// Between the curved faces.
FERRODROP_API double gap_between(const TriangleMesh& mesh, Index here, Index there);

/// Each is measured from the nearest pair of nodes.
template <Mesh M>
std::vector<Gap> drop_gaps(const M& mesh) {
    std::vector<Gap> gaps(mesh.drops().count);
    if (!has_neighbours(mesh)) {
        return gaps;
    }
    const std::vector<int>& drop = mesh.drops().of_node;
    const Neighbours neighbours(mesh);
    std::vector<std::array<int, 2>> nearest(gaps.size());
    // The search widens for the drops that have found nothing.
    std::vector<bool> is_found(gaps.size());
    for (double reach = 2 * mesh.spacing().maxCoeff(); std::ranges::count(is_found, false) > 0;
         reach *= 4) {
        for (int i = 0; i < mesh.size(); ++i) {
            double& least = gaps[drop[i]].width;
            if (const auto other = is_found[drop[i]] ? std::nullopt
                                                     : neighbours.nearest_on_other_drops(
                                                           i, std::min(least, reach))) {
                least = other->second;
                nearest[drop[i]] = {i, other->first};
            }
        }
        for (std::size_t d = 0; d < gaps.size(); ++d) {
            is_found[d] = std::isfinite(gaps[d].width);
        }
    }
    for (const auto& [i, j] : nearest) {
        gaps[drop[i]] = {gap_between(mesh, i, j), drop[j]};
    }
    return gaps;
}

namespace detail {

/// @throws MeshError if drops touch or overlap.
template <Mesh M>
void require_gaps(const M& mesh) {
    const std::vector<Gap> gaps = drop_gaps(mesh);
    const double least = 0.01 * mesh.spacing().minCoeff();
    for (int d = 0; d < std::ssize(gaps); ++d) {
        if (gaps[d].width < least) {
            throw MeshError(gaps[d].neighbour == d
                                ? text("drop ", mesh.drops().id(d),
                                       " touches or overlaps its own image; use a larger cell")
                                : text("drops ", mesh.drops().id(d), " and ",
                                       mesh.drops().id(gaps[d].neighbour), " touch or overlap",
                                       lattice_of(mesh) != nullptr ? " in the cell" : "",
                                       "; move them apart or make them smaller"));
        }
    }
}

}  // namespace detail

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
    using namespace detail;
    const Patch& patch = mesh.patch(node);
    // The normals of a convex surface fan out, so the foot lies nearer to the node than the point.
    const Vec3 offset = point - patch.origin;
    const double bend = (mesh.curvatures()(node, 0) + mesh.curvatures()(node, 1)) / 2;
    const double fan = std::max(0.5, 1 + bend * offset.dot(at(mesh.normals(), node)));
    const Vec3 below = patch.project(patch.origin + offset / fan);
    const Vec3 normal = at(mesh.normals(), node) + patch.shape_operator() * (below - patch.origin);
    return (point - below).dot(direction_of(normal));
}

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/mesh/triangles/curved_face.hpp"

namespace ferrodrop {

// A point slides from node `here` down its height above the drop of node `there`.
FERRODROP_API double gap_between(const TriangleMesh& mesh, Index here, Index there) {
    using namespace detail;
    if (mesh.topology().on_line(here) || mesh.topology().on_line(there)) {
        return gap_between<TriangleMesh>(mesh, here, there);
    }
    Vec3 point = at(mesh.positions(), here);
    const Vec3 shift = image_shift(mesh, here, there, true);
    double least = std::numeric_limits<double>::infinity();
    for (int round = 0; round < 30; ++round) {
        const Foot own = foot_of(mesh, point, here);
        const Foot other = foot_of(mesh, own.position - shift, there);
        here = own.node;
        there = other.node;
        least = std::min(
            least, std::copysign((own.position - shift - other.position).norm(), other.height));
        const Vec3 slope = other.normal - other.normal.dot(own.normal) * own.normal;
        const double bend = mesh.curvatures()(here, 0) + mesh.curvatures()(there, 0);
        point = own.position - slope / std::max(bend, 1e-12 + slope.norm() / mesh.spacing()[here]);
    }
    return least;
}

}  // namespace ferrodrop
#endif
