/// Joins two surfaces where the film of outer fluid between them has become thin enough to rupture.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ferrodrop/maintenance/succession.hpp"
#include "ferrodrop/mesh/clearance.hpp"
#include "ferrodrop/mesh/limits.hpp"
#include "ferrodrop/mesh/triangle_surgery.hpp"

namespace ferrodrop {

struct Merge {
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::stops;

    /// The thickness at which a film ruptures. 0 stands for `min_edge`, which is the least.
    double film = 0;
    double min_edge = default_min_edge;

    /// @throws ContactError if the surfaces cannot be joined.
    template <Operable M>
    M operator()(const M& mesh, Upkeep& upkeep) const;

private:
    /// A step that ends below this share of the film is taken again, to end at the other.
    static constexpr double overshoot = 0.95, aim = 0.98;

    /// The gap that is furthest below its limit, if any is. The pieces of a drop are born close
    /// together, so the film counts between them only once they have parted.
    template <Mesh M>
    std::optional<Incision> thinnest(const M& mesh, std::vector<Origin>& origins,
                                     double thickness) const {
        const Clearance clearance =
            clearance_within(mesh, 1.2 * std::max(thickness, neck_edges * min_edge));
        const Scalars least = detail::smallest_edges(mesh, min_edge);
        const Scalars unresolved = unresolved_widths(mesh);
        const std::vector<int>& drop = mesh.drops().of_node;
        std::vector<bool> is_close(origins.size());
        std::optional<Incision> found;
        double worst = 1;
        for (Index i = 0; i < mesh.size(); ++i) {
            const double gap = clearance.gap[i];
            const Index other = clearance.across[i];
            if (other < 0) {
                continue;
            }
            const bool parting =
                drop[i] != drop[other] && origins[drop[i]].parting && origins[drop[other]].parting;
            if (parting && gap < 1.1 * thickness) {
                is_close[drop[i]] = is_close[drop[other]] = true;
            }
            // A crevice or a tunnel is a neck of the outer fluid, which needs as many edges.
            const bool is_fold = drop[i] == drop[other] && mesh.curvatures()(i, 1) * gap < -1;
            const double limit =
                std::max({parting ? least[i] : thickness, unresolved[i],
                          is_fold ? neck_edges * finest_share(mesh) * least[i] : 0});
            if (gap < worst * limit) {
                worst = gap / limit;
                found = {i, other, gap, thickness + std::max(thickness, 3 * min_edge)};
            }
        }
        for (std::size_t d = 0; d < origins.size(); ++d) {
            origins[d].parting = is_close[d];
        }
        return found;
    }
};

template <Operable M>
M Merge::operator()(const M& mesh, Upkeep& upkeep) const {
    detail::require_non_negative(film, "the thickness of the film");
    if (film > 0 && film < min_edge) {
        throw InputError(detail::text("a film of ", film, " is thinner than the smallest edge, ",
                                      min_edge, "; lower that too"));
    }
    upkeep.require_origins(mesh.drops().count);
    const double thickness = std::max(film, min_edge);
    const std::optional<Incision> incision = thinnest(mesh, upkeep.origins, thickness);
    if (!incision) {
        return mesh;
    }
    if (upkeep.gap_before && upkeep.restarts == 0 && incision->width < overshoot * thickness) {
        if (const double before = upkeep.gap_before();
            before > thickness && std::isfinite(before)) {
            upkeep.step_share = (before - aim * thickness) / (before - incision->width);
            return mesh;
        }
    }
    return detail::operated<ContactError>(mesh, upkeep, *incision);
}

}  // namespace ferrodrop
