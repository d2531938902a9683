/// Ends a run before the surface touches itself. The model has no law for merging or breaking.
#pragma once

#include <algorithm>
#include <string>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/clearance.hpp"
#include "ferrodrop/mesh/limits.hpp"

namespace ferrodrop {

struct StopAtContact {
    double min_edge = default_min_edge;

    /// @throws ContactError for a gap below the smallest edge, and PinchOffError for a neck or
    /// sheet below two and a half. Where the mesh is coarser, a quarter of its spacing counts.
    TriangleMesh operator()(const TriangleMesh& mesh, Upkeep& upkeep) const {
        detail::require_positive(min_edge, "the smallest edge");
        const auto& [thickness, gap] = detail::clearance_of(mesh);
        for (Index i = 0; i < mesh.size(); ++i) {
            const auto place = [&] {
                const Vec3 x = at(mesh.positions(), i);
                return detail::text(" at t = ", upkeep.time, ", near (", x.x(), ", ", x.y(), ", ",
                                    x.z(), ")");
            };
            const double unresolved = mesh.spacing()[i] / 4;
            if (gap[i] < std::max(min_edge, unresolved)) {
                throw ContactError(detail::text(parties(mesh, i), " are about to come into contact",
                                                place(), ": the gap is ", gap[i],
                                                "; a finer mesh follows it further"));
            }
            if (thickness[i] < std::max(2.5 * min_edge, unresolved)) {
                throw PinchOffError(detail::text("a neck is about to pinch off", place(),
                                                 ": it is ", thickness[i],
                                                 " thick; a finer mesh follows it further"));
            }
        }
        return mesh;
    }

private:
    /// Names the drops if the nearest node that faces `node` is on another one.
    static std::string parties(const TriangleMesh& mesh, Index node) {
        const Vec3 normal = at(mesh.normals(), node);
        const int own = mesh.drops().of_node[node];
        int other = own;
        double least = 2 * mesh.spacing()[node];
        for (Index j = 0; j < mesh.size(); ++j) {
            const Vec3 offset = at(mesh.positions(), j) - at(mesh.positions(), node);
            if (normal.dot(at(mesh.normals(), j)) < 0 && offset.norm() < least) {
                least = offset.norm();
                other = mesh.drops().of_node[j];
            }
        }
        return other == own ? "surfaces" : detail::text("drops ", own, " and ", other);
    }
};

}  // namespace ferrodrop
