/// Tells the edge of a thin drop from a neck. Both are thin, but only a neck can break.
#pragma once

#include <algorithm>
#include <vector>

#include "ferrodrop/mesh/common/contact_line.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"

namespace ferrodrop::detail {

/// Whether the drop ends beside a node at which it has this thickness. It does if some part of
/// the surface near by faces away, and has nothing opposite. Threads and sheets have no such part.
template <Mesh M>
bool is_near_rim(const M& mesh, Index node, double thickness) {
    const Vectors& normals = facing_normals(mesh);
    const Vec3 normal = at(normals, node);
    std::vector<Vec3> around;
    std::vector<Vec3> sides;
    const Vec3 middle = at(mesh.positions(), node) - thickness / 2 * normal;
    tree_of(mesh).for_each_near(middle, 3 * thickness, [&](int j, const Vec3& /*offset*/) {
        if (mesh.drops().of_node[j] == mesh.drops().of_node[node]) {
            const Vec3& other = around.emplace_back(at(normals, j));
            const Vec3 arm = at(mesh.positions(), j) - middle;
            if (arm.norm() < 2 * thickness && other.dot(arm) > 0.8 * arm.norm()) {
                sides.push_back(other);
            }
        }
    });
    // A base lies opposite the crest of a ridge.
    for (const LinePiece& piece : line_of(mesh)) {
        if (distance(piece.position, middle) < 3 * thickness) {
            around.push_back(-1 * piece.up);
        }
    }
    return std::ranges::any_of(sides, [&](const Vec3& side) {
        return std::ranges::none_of(around, [&](const Vec3& n) { return n.dot(side) < -0.5; });
    });
}

/// Whether the drop is too thin to follow at a node. A rim may be thinner than the `least` neck,
/// as long as the mesh resolves it.
template <Mesh M>
bool is_too_thin(const M& mesh, Index node, double thickness, double least, double unresolved) {
    return thickness < unresolved || (thickness < least && !is_near_rim(mesh, node, thickness));
}

}  // namespace ferrodrop::detail
