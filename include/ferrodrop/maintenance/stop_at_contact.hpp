/// Ends a run before the surface touches itself or a wall. Split and Merge let it go on instead.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>

#include "ferrodrop/maintenance/approach.hpp"
#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/gaps/rims.hpp"

namespace ferrodrop {

namespace detail {

/// The first node at a neck or a sheet below two and a half smallest edges, or below what the mesh
/// resolves.
template <Mesh M>
std::optional<Index> thin_node(const M& mesh, double min_edge) {
    const Scalars least = smallest_edges(mesh, min_edge);
    const Scalars thickness = clearance_of(mesh).thickness;
    const Scalars unresolved = unresolved_widths(mesh);
    for (Index i = 0; i < mesh.size(); ++i) {
        if (is_too_thin(mesh, i, thickness[i], neck_edges * least[i], unresolved[i])) {
            return i;
        }
    }
    return std::nullopt;
}

/// The gap to a surface or a wall that is nearest to the smallest edge, or to what the mesh
/// resolves. A start is refused only at the smaller edge of a gap's two sides, and a film that is
/// held open at a quarter of it.
template <Mesh M>
Approach narrowest_gap(const M& mesh, double min_edge, const Upkeep& upkeep) {
    const Scalars least = (upkeep.holds_films ? 0.25 : 1) * smallest_edges(mesh, min_edge);
    const Scalars unresolved = unresolved_widths(mesh);
    Approach closest = closest_approach(mesh, clearance_of(mesh), [&](Index i, Index other) {
        const bool parting = are_parting(mesh.drops(), upkeep.origins, i, other);
        const double edge =
            upkeep.steps == 0 && other >= 0 ? std::min(least[i], least[other]) : least[i];
        return std::max((parting ? finest_share(mesh) : 1) * edge, unresolved[i]);
    });
    const Scalars to_wall = Context(mesh, upkeep).wall_gaps();
    for (Index i = 0; i < mesh.size(); ++i) {
        const Approach here{i, -1, to_wall[i], std::max(least[i], unresolved[i])};
        closest = here.margin() < closest.margin() ? here : closest;
    }
    return closest;
}

}  // namespace detail

struct StopAtContact {
    static constexpr bool knows_ranks = true;
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::stops;
    static constexpr bool comes_last = true;

    double min_edge = default_min_edge;

    /// Steps end just before a contact, so that the last state is the one at its time.
    /// @throws ContactError for a gap below the smallest edge, and PinchOffError for a neck or
    /// sheet below two and a half.
    template <Mesh M>
    M operator()(const M& mesh, Upkeep& upkeep) const {
        const detail::Approach now = detail::narrowest_gap(mesh, min_edge, upkeep);
        if (now.margin() < 0) {
            meet(mesh, now, upkeep);
        }
        if (!upkeep.joins_gaps) {
            detail::note_parted(mesh.drops(), clearance_of(mesh), 1.1 * min_edge, upkeep.origins);
        }
        if (const std::optional<Index> neck = upkeep.cuts_necks || upkeep.rejects()
                                                  ? std::nullopt
                                                  : detail::thin_node(mesh, min_edge)) {
            stop<PinchOffError>("a neck is about to pinch off", upkeep.time,
                                at(mesh.positions(), *neck), clearance_of(mesh).thickness[*neck]);
        }
        return mesh;
    }

private:
    static constexpr const char* contact = " are about to come into contact";

    template <std::derived_from<std::exception> Error>
    [[noreturn]] static void stop(const std::string& what, double time, const Vec3& x,
                                  double width) {
        constexpr bool is_gap = std::same_as<Error, ContactError>;
        throw Error(detail::text(what, " at t = ", time, ", near ", detail::coordinates(x),
                                 is_gap ? ": the gap is " : ": it is ", width,
                                 is_gap ? "" : " thick", "; a finer mesh follows it further"),
                    NarrowPlace{{x.x(), x.y(), x.z()}, width});
    }

    /// Has the step taken again, or else stops at the time at which the gap passed its limit.
    template <Mesh M>
    void meet(const M& mesh, const detail::Approach& now, Upkeep& upkeep) const {
        constexpr double precision = detail::Approach::precision;
        double time = upkeep.time;
        double gap = now.gap;
        if (const M* const earlier = upkeep.mesh_before<M>()) {
            const detail::Approach then = detail::narrowest_gap(*earlier, min_edge, upkeep);
            const double before = then.margin();
            // A start below the limit may open.
            if (before < now.margin() ||
                (before > precision &&
                 detail::shorten_step(upkeep, before, now.margin(), precision / 2))) {
                return;
            }
            time -= upkeep.step * now.margin() / (now.margin() - std::max(before, 0.0));
            gap = before > 0 ? std::nextafter(now.limit, 0) : then.gap;
        }
        stop<ContactError>(parties(mesh, now, upkeep.walls) + contact, time,
                           at(mesh.positions(), now.node), gap);
    }

    template <Mesh M>
    static std::string parties(const M& mesh, const detail::Approach& approach,
                               const std::vector<Wall>& walls) {
        const auto id = [&](Index node) { return mesh.drops().id(mesh.drops().of_node[node]); };
        for (const Wall& wall : walls) {
            if (wall.distance(at(mesh.positions(), approach.node)) <= approach.gap) {
                return detail::text("drop ", id(approach.node), " and ", wall.name);
            }
        }
        const auto [first, second] = std::minmax(
            {id(approach.node), id(approach.across < 0 ? approach.node : approach.across)});
        if (first == second && approach.across >= 0 &&
            !detail::on_one_drop(mesh, approach.node, approach.across)) {
            return detail::text("drop ", first, " and its image");
        }
        return first == second ? "surfaces" : detail::text("drops ", first, " and ", second);
    }
};

}  // namespace ferrodrop
