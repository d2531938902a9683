/// Finds the points that lie too close to a surface for the node sum.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop::detail {

struct NearTarget {
    /// Beyond this many spacings from every node, the node sum needs no help.
    static constexpr double reach = 2;

    Index row = 0;
    Vec3 position = Vec3::Zero();
    /// The drop that it lies on, which the rule leaves out, or -1.
    int drop = -1;
    /// The nearest node, and its distance, both in units of the nodes' spacings.
    int nearest = -1;
    double distance = std::numeric_limits<double>::infinity();
};

/// `drops` has the drop of each point, or is empty for points off the surface.
inline std::vector<NearTarget> near_targets(const TriangleMesh& mesh, const Vectors& points,
                                            std::span<const int> drops = {}) {
    const PointTree tree(points);
    std::vector<NearTarget> found;
    std::vector<int> slots(points.rows(), -1);
    // Few nodes have a target near them, so threads sift those out first.
    const Scalars counts = tabulate(mesh.size(), 256, [&](Index node) {
        double count = 0;
        tree.for_each_near(at(mesh.positions(), node), NearTarget::reach * mesh.spacing()[node],
                           [&](int row, const Vec3& /*offset*/) {
                               count += drops.empty() || drops[row] != mesh.drops().of_node[node];
                           });
        return count;
    });
    for (int node = 0; node < mesh.size(); ++node) {
        if (counts[node] == 0) {
            continue;
        }
        const double spacing = mesh.spacing()[node];
        const auto note = [&](int row, const Vec3& offset) {
            const int drop = drops.empty() ? -1 : drops[row];
            if (drop == mesh.drops().of_node[node]) {
                return;
            }
            if (slots[row] < 0) {
                slots[row] = static_cast<int>(found.size());
                found.push_back({row, at(points, row), drop});
            }
            NearTarget& target = found[slots[row]];
            if (offset.norm() < target.distance * spacing) {
                target.distance = offset.norm() / spacing;
                target.nearest = node;
            }
        };
        tree.for_each_near(at(mesh.positions(), node), NearTarget::reach * spacing, note);
    }
    return found;
}

}  // namespace ferrodrop::detail
