/// Ends a run before the surface touches itself. The model has no law for merging or breaking.
#pragma once

#include <algorithm>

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
                throw ContactError(detail::text("surfaces are about to come into contact", place(),
                                                ": the gap is ", gap[i],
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
};

}  // namespace ferrodrop
