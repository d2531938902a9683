/// Finds the points that lie too close to a surface for the node sum.
#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/search/company.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop::detail {

struct NearTarget {
    /// Beyond this many spacings from every node, the node sum needs no help.
    static constexpr double reach = 2;

    Index row = 0;
    /// In a lattice, several images of a point may each be near the surface.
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
/// They are sorted by their rows.
FERRODROP_API std::vector<NearTarget> near_targets(const TriangleMesh& mesh, const Vectors& points,
                                                   std::span<const int> pieces = {},
                                                   double widening = 1);

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API std::vector<NearTarget> near_targets(const TriangleMesh& mesh, const Vectors& points,
                                                   std::span<const int> pieces, double widening) {
    std::optional<PointTree> own;
    const PointTree& tree = pieces.empty() ? own.emplace(points) : images_of(mesh);
    // Without a contact line, the pieces are the drops.
    const Scalars* const free =
        pieces.empty() || !mesh.topology().line().empty() ? nullptr : &free_distances(mesh);
    const Lattice* const lattice = pieces.empty() ? nullptr : lattice_of(mesh);
    struct Hit {
        int node, row;
        double length;
        /// From the point to the image of it that is near.
        Vec3 shift;
    };
    constexpr Index chunk = 256;
    std::vector<std::vector<Hit>> hits((mesh.size() + chunk - 1) / chunk);
    parallel_for(mesh.size(), chunk, [&](Index node) {
        const double reach = NearTarget::reach * widening * mesh.spacing()[node];
        if (free != nullptr && reach < (*free)[node]) {
            return;
        }
        tree.for_each_near(at(mesh.positions(), node), reach, [&](int row, const Vec3& offset) {
            const Vec3 shift =
                cell_of(lattice, at(mesh.positions(), node) + offset - at(points, row));
            // The copies of other members' nodes get their values from those.
            if (!pieces.empty() && row >= counted_nodes(mesh)) {
                return;
            }
            if (pieces.empty() || !all_zero(shift) ||
                (pieces[row] != pieces[node] && !is_beside_line(mesh, row))) {
                hits[node / chunk].push_back(
                    {static_cast<int>(node), row, offset.norm() / widening, shift});
            }
        });
    });
    std::vector<NearTarget> found;
    // For each point its latest target, and for each target the one before it.
    std::vector<int> latest(points.rows(), -1);
    std::vector<int> earlier;
    for (const std::vector<Hit>& part : hits) {
        for (const auto& [node, row, length, shift] : part) {
            const Vec3 position = at(points, row) + shift;
            int slot = latest[row];
            while (slot >= 0 && found[slot].position != position) {
                slot = earlier[slot];
            }
            if (slot < 0) {
                slot = static_cast<int>(found.size());
                earlier.push_back(std::exchange(latest[row], slot));
                found.push_back(
                    {row, position, pieces.empty() || !all_zero(shift) ? -1 : pieces[row]});
                found.back().widening = widening;
            }
            if (NearTarget& target = found[slot]; length < target.distance * mesh.spacing()[node]) {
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
    std::ranges::sort(found, {},
                      [](const NearTarget& one) { return std::pair{one.row, one.nearest}; });
    return found;
}

}  // namespace ferrodrop::detail
#endif
