/// The paper's node addition: a triangle is quartered if the mean of sqrt(k1^2 + k2^2) at its
/// corners, times the root of its area, exceeds a threshold. Its surroundings are then relaxed.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/maintenance/active_stabilization.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/starts/subdivide.hpp"

namespace ferrodrop {

struct AddNodes {
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::resolves;

    /// The threshold. 0 adds none.
    double split = 0.2;
    /// Triangles whose quarters would have shorter edges than this stay whole.
    double min_edge = default_min_edge;
    Index max_nodes = default_max_nodes;

    /// @throws NodeLimitError
    TriangleMesh operator()(const TriangleMesh& mesh, Upkeep& upkeep) const {
        detail::require_non_negative(split, "the split threshold");
        upkeep.at_cutoff = upkeep.at_cutoff || detail::has_tip(mesh, min_edge, split == 0);
        const std::vector<bool> marked = marked_faces(mesh);
        if (split == 0 || std::ranges::count(marked, true) == 0) {
            return mesh;
        }
        const TriangleMesh finer =
            mesh.reconnected(detail::subdivide(mesh.surface(), marked, [&](int a, int b) {
                const Vec3 middle = (at(mesh.positions(), a) + at(mesh.positions(), b)) / 2;
                const Vec3 on_a = mesh.patch(a).project(middle);
                const Vec3 on_b = mesh.patch(b).project(middle);
                return (on_a - middle).squaredNorm() <= (on_b - middle).squaredNorm() ? on_a : on_b;
            }));
        detail::check_node_limit(finer.size(), max_nodes, upkeep.time);
        std::vector<bool> free(finer.size());
        for (Index added = mesh.size(); added < finer.size(); ++added) {
            free[added] = true;
            for (const int near : finer.topology().within(3, added)) {
                free[near] = true;
            }
        }
        upkeep.reconnected = true;
        return detail::relaxed(finer, free, ActiveStabilization{}.max_iterations);
    }

private:
    std::vector<bool> marked_faces(const TriangleMesh& mesh) const {
        const Scalars least = detail::smallest_edges(mesh, min_edge);
        const Scalars criterion = detail::tabulate(mesh.faces().rows(), 1024, [&](Index f) {
            double curvature = 0;
            for (const int node : detail::corners(mesh.faces(), f)) {
                curvature += std::sqrt(detail::squared_curvature(mesh, node)) / 3;
            }
            const double size =
                std::sqrt(detail::doubled_area(mesh.positions(), mesh.faces(), f).norm() / 2);
            // A regular triangle of edge 2 h has the size 1.316 h.
            return size > 1.316 * least[mesh.faces()(f, 0)] ? curvature * size : 0;
        });
        std::vector<bool> marked(criterion.size());
        for (Index f = 0; f < criterion.size(); ++f) {
            marked[f] = criterion[f] > split;
        }
        return marked;
    }
};

}  // namespace ferrodrop
