/// Ends a run before the surface touches itself or a wall. Split and Merge let it go on instead.
#pragma once

#include <algorithm>
#include <concepts>
#include <optional>
#include <string>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/mesh/clearance.hpp"
#include "ferrodrop/mesh/limits.hpp"
#include "ferrodrop/mesh/rims.hpp"

namespace ferrodrop {

namespace detail {

struct NarrowNode {
    Index node;
    /// Through the outer fluid, and not through the drop.
    bool is_gap;
    double width;
};

/// The first node at a gap below the smallest edge, or at a neck or sheet below two and a half.
/// Where the mesh is coarser, the width that it cannot resolve counts.
template <Mesh M>
std::optional<NarrowNode> narrow_node(const M& mesh, double min_edge, bool necks = true) {
    const Scalars least = smallest_edges(mesh, min_edge);
    const auto [thickness, gap, across] = clearance_of(mesh);
    const Scalars unresolved = unresolved_widths(mesh);
    for (Index i = 0; i < mesh.size(); ++i) {
        if (gap[i] < std::max(least[i], unresolved[i])) {
            return NarrowNode{i, true, gap[i]};
        }
        if (necks && is_too_thin(mesh, i, thickness[i], neck_edges * least[i], unresolved[i])) {
            return NarrowNode{i, false, thickness[i]};
        }
    }
    return std::nullopt;
}

}  // namespace detail

struct StopAtContact {
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::stops;
    static constexpr bool comes_last = true;

    double min_edge = default_min_edge;

    /// @throws ContactError for a gap below the smallest edge, and PinchOffError for a neck or
    /// sheet below two and a half.
    template <Mesh M>
    M operator()(const M& mesh, Upkeep& upkeep) const {
        for (const Wall& wall : upkeep.walls) {
            keep_off(wall, mesh, upkeep.time);
        }
        const std::optional<detail::NarrowNode> narrow =
            detail::narrow_node(mesh, min_edge, !upkeep.cuts_necks);
        if (!narrow) {
            return mesh;
        }
        const Vec3 x = at(mesh.positions(), narrow->node);
        if (narrow->is_gap) {
            stop<ContactError>(parties(mesh, narrow->node) + contact, upkeep.time, x,
                               narrow->width);
        }
        stop<PinchOffError>("a neck is about to pinch off", upkeep.time, x, narrow->width);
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

    template <Mesh M>
    void keep_off(const Wall& wall, const M& mesh, double time) const {
        const Scalars gaps = distances_to(wall, mesh.positions());
        const Scalars least =
            detail::smallest_edges(mesh, min_edge).cwiseMax(unresolved_widths(mesh));
        if (Index i = 0; gaps.cwiseQuotient(least).minCoeff(&i) < 1) {
            const int drop = mesh.drops().id(mesh.drops().of_node[i]);
            stop<ContactError>(detail::text("drop ", drop, " and ", wall.name, contact), time,
                               at(mesh.positions(), i), gaps[i]);
        }
    }

    /// Names the drops if the nearest node that faces `node` is on another one.
    template <Mesh M>
    static std::string parties(const M& mesh, Index node) {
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
        return other == own
                   ? "surfaces"
                   : detail::text("drops ", mesh.drops().id(own), " and ", mesh.drops().id(other));
    }
};

}  // namespace ferrodrop
