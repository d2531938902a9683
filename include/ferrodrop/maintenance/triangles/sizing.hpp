/// The edge length that the accurate scheme wants at each node.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <queue>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/maintenance/variation.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"

namespace ferrodrop::detail {

/// The edge of regular triangles that cover an area with so many nodes.
inline double covering_edge(double area, Index nodes) {
    return std::sqrt(2 * area / (std::numbers::sqrt3 * nodes));
}

/// Lowers sizes until none exceeds a neighbour's by more than `slope` times their distance.
inline void grade(Scalars& sizes, const TriangleMesh& mesh, double slope) {
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> lowered;
    const auto bound = [&](Index from, Index to) {
        return sizes[from] + slope * distance(at(mesh.positions(), from), at(mesh.positions(), to));
    };
    const Scalars bounds = tabulate(mesh.size(), 512, [&](Index node) {
        double least = sizes[node];
        for (const int other : mesh.topology().ring(node)) {
            least = std::min(least, bound(other, node));
        }
        return least;
    });
    const auto lower = [&](int node, double size) {
        if (size < sizes[node]) {
            sizes[node] = size;
            lowered.emplace(size, node);
        }
    };
    for (int node = 0; node < mesh.size(); ++node) {
        lower(node, bounds[node]);
    }
    while (!lowered.empty()) {
        const auto [size, node] = lowered.top();
        lowered.pop();
        if (size == sizes[node]) {
            for (const int other : mesh.topology().ring(node)) {
                lower(other, bound(node, other));
            }
        }
    }
}

/// The edge over the length on which the field and the flow vary, in units of the split threshold.
inline constexpr double edge_share = 0.9;

/// Near another drop, lowers the sizes to what it and the `rates` ask for, down to the smaller of
/// the two drops' `least` edges. A far one stirs the drop less, and asks for less.
inline void follow_neighbours(Scalars& sizes, const TriangleMesh& mesh, const Scalars& least,
                              const Scalars& rates, double share) {
    const std::vector<Moments> drops = drop_moments(mesh);
    const std::vector<int>& drop = mesh.drops().of_node;
    const Neighbours neighbours(mesh);
    parallel_for(mesh.size(), 256, [&](Index i) {
        // Ranks know of the neighbours within four edges.
        if (const auto nearest = neighbours.nearest_on_other_drops(i, 4 * sizes[i])) {
            const auto [j, apart] = *nearest;
            const double length = focal_distance(apart, reduced_radius(mesh, drops, i, j)) *
                                  std::sqrt(1 + apart / drops[drop[i]].radius());
            sizes[i] = std::min(sizes[i], std::max(share * std::min(length, 1 / rates[i]),
                                                   std::min(least[i], least[j])));
        }
    });
}

/// Lowers the sizes on contact lines to a share of the `largest` edge of each drop, and to what
/// their own bends, the width of a ridge and the height of a bridge ask for, down to half the
/// `least`. The law of a line must act beyond its slip length.
inline void follow_lines(Scalars& sizes, const TriangleMesh& mesh, const std::vector<Wall>& walls,
                         const std::vector<double>& largest, const Scalars& least, double split) {
    const Scalars widths = clearance_of(mesh).thickness;
    const std::vector<WallEnds> ends = wall_ends(mesh);
    for (const LinePiece& piece : contact_line(mesh)) {
        // Over two edges on either side, so that a zigzag does not count.
        const Topology& links = mesh.topology();
        const Vec3 ahead =
            at(mesh.positions(), links.ring(links.ring(piece.node).front()).front()) -
            piece.position;
        const Vec3 behind =
            piece.position - at(mesh.positions(), links.ring(links.ring(piece.node).back()).back());
        const double bend = 2 * distance(direction_of(ahead), direction_of(behind)) /
                            (ahead.norm() + behind.norm());
        const auto& [floor, ceiling] = ends[piece.drop];
        const double wanted =
            std::min({std::max(largest[piece.drop] / 2, law_spacing(walls, triangle_line_scale)),
                      1.5 * split / bend, split * widths[piece.node],
                      floor && ceiling ? split * (*ceiling - *floor) : HUGE_VAL});
        sizes[piece.node] = std::min(sizes[piece.node], std::max(least[piece.node] / 2, wanted));
    }
}

/// The smallest of these lengths, graded. All but the first ask for no less than `min_edge`:
/// - the edge of a sphere with the drop's first volume and node count;
/// - 1.15 split/H, H = sqrt(k1^2 + k2^2), so that the paper's criterion trips at 4/3 of it. It is
///   eased by (H/H of the sphere)^(1/4), since small features carry a small share of the error;
/// - 0.8 of the distance to the facing surface, at which the node sum still resolves the kernels.
///   Between drops and at walls the near rule helps it, and twice that serves;
/// - a share of the length on which the solution varies, which is the inverse of its `rates`, or
///   which a neighbour sets.
inline Scalars wanted_sizes(const TriangleMesh& mesh, const Upkeep& upkeep, double split,
                            double min_edge, const Scalars& rates) {
    std::vector<double> radius;
    std::vector<double> largest;
    for (int drop = 0; drop < mesh.drops().count; ++drop) {
        const Origin& origin = upkeep.origin(drop);
        radius.push_back(Moments{.volume = origin.volume}.radius());
        largest.push_back(covering_edge(4 * pi * radius.back() * radius.back(), origin.nodes));
    }
    const Scalars curvature = beside_line(mesh, tabulate(mesh.size(), [&](Index i) {
                                              return std::sqrt(squared_curvature(mesh, i));
                                          }));
    // At a contact line the field is singular, and would ask for ever more.
    const Scalars to_line = line_distances(mesh);
    const Scalars driving = tabulate(mesh.size(), [&](Index i) {
        return rates[i] *
               std::clamp(to_line[i] / (2 * largest[mesh.drops().of_node[i]]) - 0.75, 0.0, 1.0);
    });
    const Clearance clearance = clearance_of(mesh);
    const Scalars to_wall = Context(mesh, upkeep).wall_gaps();
    const Scalars least = smallest_edges(mesh, min_edge);
    Scalars sizes = tabulate(mesh.size(), 512, [&](Index i) {
        const int drop = mesh.drops().of_node[i];
        const auto ring = mesh.topology().ring(i);
        double mean = curvature[i] / 2;
        for (const int other : ring) {
            mean += curvature[other] / (2 * std::ssize(ring));
        }
        const double easing =
            std::sqrt(std::sqrt(std::max(1.0, mean * radius[drop] / std::numbers::sqrt2)));
        const Index other = clearance.across[i];
        const bool own = other >= 0 && on_one_drop(mesh, i, other);
        const double apart =
            std::min({clearance.thickness[i], (own ? 1 : 2) * clearance.gap[i], 2 * to_wall[i]});
        return std::min(largest[drop],
                        std::max(least[i], std::min({1.15 * split * easing / mean, 0.8 * apart,
                                                     edge_share * split / driving[i]})));
    });
    if (has_neighbours(mesh)) {
        follow_neighbours(sizes, mesh, least, driving, edge_share * split);
    }
    if (wets(mesh)) {
        follow_lines(sizes, mesh, upkeep.walls, largest, least, split);
    }
    grade(sizes, mesh, 0.25);
    return sizes;
}

/// Rescales sizes so that each drop's present nodes would just cover it.
inline void fit_to_node_count(Scalars& sizes, const TriangleMesh& mesh) {
    const std::vector<int>& drop = mesh.drops().of_node;
    std::vector<double> wanted(mesh.drops().count);
    std::vector<double> present(mesh.drops().count);
    for (Index i = 0; i < mesh.size(); ++i) {
        wanted[drop[i]] += mesh.weights()[i] / (std::numbers::sqrt3 / 2 * sizes[i] * sizes[i]);
        ++present[drop[i]];
    }
    for (Index i = 0; i < mesh.size(); ++i) {
        sizes[i] *= std::sqrt(wanted[drop[i]] / present[drop[i]]);
    }
}

}  // namespace ferrodrop::detail
