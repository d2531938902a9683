/// Finds the points that lie too close to a surface for the node sum.
#pragma once

#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "ferrodrop/mesh/search/company.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop::detail {

struct NearTarget {
    /// Beyond this many spacings from every node, the node sum needs no help.
    static constexpr double reach = 2;

    Index row = 0;
    Vec3 position = Vec3::Zero();
    /// The piece of the surface that the rule leaves out, since it lies on that, or -1.
    int piece = -1;
    /// The nearest node, and its distance, both in units of the nodes' spacings.
    int nearest = -1;
    double distance = std::numeric_limits<double>::infinity();
    /// What the kernel sees as the target's normal.
    Vec3 normal = Vec3::Zero();
    /// Every spacing counts as so many times longer.
    double widening = 1;
    /// Whether it is the node `row`, on a contact line.
    bool on_line = false;
};

/// Whether the window of a node would reach beyond a contact line. The near rule then serves for
/// its own piece too.
inline bool is_beside_line(const TriangleMesh& mesh, Index node) {
    return mesh.topology().near_line(node, 3);
}

/// If the points are the nodes, `pieces` has those of the topology. Otherwise it is empty.
FERRODROP_API std::vector<NearTarget> near_targets(const TriangleMesh& mesh, const Vectors& points,
                                                   std::span<const int> pieces = {},
                                                   double widening = 1);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API std::vector<NearTarget> near_targets(const TriangleMesh& mesh, const Vectors& points,
                                                   std::span<const int> pieces, double widening) {
    std::optional<PointTree> own;
    const PointTree& tree = pieces.empty() ? own.emplace(points) : tree_of(mesh);
    // Without a contact line, the pieces are the drops.
    const Scalars* const free =
        pieces.empty() || !mesh.topology().line().empty() ? nullptr : &free_distances(mesh);
    struct Hit {
        int node, row;
        double length;
    };
    constexpr Index chunk = 256;
    std::vector<std::vector<Hit>> hits((mesh.size() + chunk - 1) / chunk);
    parallel_for(mesh.size(), chunk, [&](Index node) {
        const double reach = NearTarget::reach * widening * mesh.spacing()[node];
        if (free != nullptr && reach < (*free)[node]) {
            return;
        }
        tree.for_each_near(at(mesh.positions(), node), reach, [&](int row, const Vec3& offset) {
            if (pieces.empty() || (pieces[row] != pieces[node] && !is_beside_line(mesh, row))) {
                hits[node / chunk].push_back(
                    {static_cast<int>(node), row, offset.norm() / widening});
            }
        });
    });
    std::vector<NearTarget> found;
    std::vector<int> slots(points.rows(), -1);
    for (const std::vector<Hit>& part : hits) {
        for (const auto& [node, row, length] : part) {
            if (slots[row] < 0) {
                slots[row] = static_cast<int>(found.size());
                found.push_back({row, at(points, row), pieces.empty() ? -1 : pieces[row]});
                found.back().widening = widening;
            }
            if (NearTarget& target = found[slots[row]];
                length < target.distance * mesh.spacing()[node]) {
                target.distance = length / mesh.spacing()[node];
                target.nearest = node;
            }
        }
    }
    for (int node = 0; node < std::ssize(pieces); ++node) {
        if (is_beside_line(mesh, node)) {
            found.push_back({.row = node,
                             .position = at(points, node),
                             .nearest = node,
                             .distance = 0,
                             .on_line = mesh.topology().on_line(node)});
        }
    }
    return found;
}

}  // namespace ferrodrop::detail
#endif
