/// Joins two surfaces where the film of outer fluid between them has become thin enough to rupture.
#pragma once

#include <algorithm>
#include <vector>

#include "ferrodrop/maintenance/approach.hpp"
#include "ferrodrop/maintenance/succession.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/editing/triangle_surgery.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"

namespace ferrodrop {

struct Merge {
    static constexpr bool knows_ranks = true;
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::stops;

    /// The thickness at which a film ruptures. 0 stands for `min_edge`, which is the least.
    double film = 0;
    double min_edge = default_min_edge;

    /// @throws ContactError if the surfaces cannot be joined.
    template <Operable M>
    M operator()(const M& mesh, Upkeep& upkeep) const;

private:
    double thickness() const { return std::max(film, min_edge); }

    /// Puts a drop in the place of its image, if that is on the other side of the gap.
    template <Mesh M>
    static M brought_together(const M& mesh, const detail::Approach& gap, double time) {
        using detail::operator+;
        const Vec3 shift = detail::image_shift(mesh, gap.node, gap.across);
        if (detail::all_zero(shift)) {
            return mesh;
        }
        const std::vector<int>& drop = mesh.drops().of_node;
        if (drop[gap.node] == drop[gap.across]) {
            throw ContactError(detail::text(
                "at t = ", time, " drop ", mesh.drops().id(drop[gap.node]),
                " would merge with its own image, and have no end; use a larger cell"));
        }
        return mesh.moved(detail::tabulate(mesh.size(), [&](Index i) {
            return at(mesh.positions(), i) + (drop[i] == drop[gap.across] ? shift : Vec3(0, 0, 0));
        }));
    }

    template <Mesh M>
    Clearance clearance_for(const M& mesh) const {
        return clearance_within(mesh, 1.2 * std::max(film, neck_edges * min_edge));
    }

    template <Mesh M>
    detail::Approach thinnest(const M& mesh, const Clearance& clearance,
                              const std::vector<Origin>& origins) const {
        const Scalars least = finest_share(mesh) * detail::smallest_edges(mesh, min_edge);
        const Scalars unresolved = unresolved_widths(mesh);
        return detail::closest_approach(mesh, clearance, [&](Index i, Index other) {
            const bool parting = detail::are_parting(mesh.drops(), origins, i, other);
            // A crevice or a tunnel is a neck of the outer fluid, which needs as many edges.
            const bool is_fold = other >= 0 && detail::on_one_drop(mesh, i, other) &&
                                 mesh.curvatures()(i, 1) * clearance.gap[i] < -1;
            return std::max({parting ? least[i] : thickness(), unresolved[i],
                             is_fold ? neck_edges * least[i] : 0});
        });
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
    Context(mesh).require_reach(1.1 * thickness());
    upkeep.joins_gaps = true;
    const Clearance clearance = clearance_for(mesh);
    const detail::Approach now = thinnest(mesh, clearance, upkeep.origins);
    constexpr double precision = detail::Approach::precision;
    if (const M* const before = upkeep.mesh_before<M>();
        before != nullptr && now.margin() < -precision &&
        detail::shorten_step(upkeep,
                             thinnest(*before, clearance_for(*before), upkeep.origins).margin(),
                             now.margin(), -precision / 2)) {
        return mesh;
    }
    detail::note_parted(mesh.drops(), clearance, 1.1 * thickness(), upkeep.origins);
    if (now.margin() >= 0) {
        return mesh;
    }
    return detail::operated<ContactError>(
        brought_together(mesh, now, upkeep.time), upkeep,
        {now.node, now.across, now.gap, thickness() + std::max(thickness(), 3 * min_edge)});
}

}  // namespace ferrodrop
