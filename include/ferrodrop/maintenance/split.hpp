/// Cuts a neck once it is too thin to follow, and closes both ends. A sheet that is as thin tears.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/succession.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/editing/triangle_surgery.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/gaps/rims.hpp"

namespace ferrodrop {

struct Split {
    static constexpr bool knows_ranks = true;
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::stops;

    /// Triangles are cut where they are 2.5 smallest edges thick, and rings at an eighth of that.
    double min_edge = default_min_edge;
    /// The smallest feature that is followed after a cut. A piece with a smaller radius is removed,
    /// and a thinner stump is cut back, since it would only shed such pieces.
    double min_radius = 0.04;

    /// @throws PinchOffError if the thin place cannot be cut.
    template <Operable M>
    M operator()(M mesh, Upkeep& upkeep) const;

private:
    /// Stumps are cut back until they are this much thicker than a neck that breaks.
    static constexpr double stump = 1.3;
    /// Necks this close to breaking go with the first, so that a symmetric drop stays symmetric.
    static constexpr double together = 1.1;

    struct Neck {
        Vec3 middle;
        double limit;
    };

    /// The thinnest first.
    template <Mesh M>
    std::vector<Neck> necks_of(const M& mesh) const {
        const Scalars least =
            neck_edges * finest_share(mesh) * detail::smallest_edges(mesh, min_edge);
        const Scalars unresolved = unresolved_widths(mesh);
        const Scalars limits = least.cwiseMax(unresolved);
        const Scalars thickness = clearance_within(mesh, stump * neck_edges * min_edge).thickness;
        std::vector<std::pair<double, Index>> thin;
        for (Index i = 0; i < mesh.size(); ++i) {
            if (detail::is_too_thin(mesh, i, thickness[i], together * least[i],
                                    together * unresolved[i])) {
                thin.emplace_back(thickness[i] / limits[i], i);
            }
        }
        std::ranges::sort(thin);
        std::vector<Neck> necks;
        for (const auto& [share, i] : thin) {
            const Neck neck{middle_of(mesh, {i, -1, thickness[i]}), limits[i]};
            const auto is_same = [&](const Neck& known) {
                return detail::distance(known.middle, neck.middle) < 4 * known.limit;
            };
            if (thin[0].first < 1 && std::ranges::none_of(necks, is_same)) {
                necks.push_back(neck);
            }
        }
        return necks;
    }

    /// The thinnest place near the middle of a neck, unless an earlier cut has taken it away.
    template <Mesh M>
    std::optional<Incision> incision_at(const M& mesh, const Neck& neck) const {
        const Scalars thickness = clearance_within(mesh, stump * neck.limit).thickness;
        std::optional<Incision> found;
        detail::tree_of(mesh).for_each_near(
            neck.middle, neck.limit, [&](int i, const Vec3& /*offset*/) {
                if (thickness[i] < (found ? found->width : together * neck.limit)) {
                    found = {i, -1, thickness[i], stump * neck.limit};
                }
            });
        if (found) {
            const double radius = drop_moments(mesh)[mesh.drops().of_node[found->node]].radius();
            found->opening = std::max(found->opening, std::min(min_radius, radius / 4));
        }
        return found;
    }
};

template <Operable M>
M Split::operator()(M mesh, Upkeep& upkeep) const {
    detail::require_non_negative(min_radius, "the radius of the smallest satellite");
    upkeep.cuts_necks = true;
    for (const Neck& neck : necks_of(mesh)) {
        if (const std::optional<Incision> incision = incision_at(mesh, neck)) {
            mesh = detail::operated<PinchOffError>(mesh, upkeep, *incision, min_radius);
        }
    }
    return mesh;
}

}  // namespace ferrodrop
