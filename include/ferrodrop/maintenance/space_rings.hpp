/// Keeps the rings of an axisymmetric surface spaced to its curvature, its gaps, its carried fields
/// and what drives it.
#pragma once

#include <vector>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/maintenance/rings_at_lines.hpp"
#include "ferrodrop/maintenance/variation.hpp"
#include "ferrodrop/mesh/axisymmetric/ring_spacing.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"

namespace ferrodrop {

/// A curve resolves far sharper tips than triangles do.
inline constexpr double default_ring_min_edge = 3e-4;

struct SpaceRings {
    static constexpr bool follows_solution = true;
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::resolves;

    /// About the error of the shape, relative to its size.
    double tolerance = 1e-7;
    /// The cut-off of tips, necks and gaps. To resolve it, rings may come 32 times closer.
    double min_edge = default_ring_min_edge;
    Index max_nodes = 10000;

    /// Slides the rings so that each keeps its share of the meridian's length.
    /// @throws InputError if the velocity is not symmetric about z.
    FERRODROP_API Vectors steer(const AxisymmetricMesh& mesh, const Vectors& velocity) const;

    /// Returns the mesh itself while it is good enough.
    /// @throws NodeLimitError
    FERRODROP_API AxisymmetricMesh operator()(AxisymmetricMesh mesh, Upkeep& upkeep) const;

private:
    /// A drop gets new rings once a spacing is this much too long, or it has this much too many.
    /// Its rings are only slid back into line once they zigzag by this share of a spacing.
    static constexpr double coarsest = 1.15, most_wasted = 1.25, largest_zigzag = 1e-3;
    /// At a contact line, so may a spacing be this much too short, and an end leave its wall by
    /// this share of one.
    static constexpr double finest_line = 0.6, largest_overhang = 0.03;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(RINGS)
namespace ferrodrop {
namespace detail {

/// The inverse of the length on which the solution varies at each ring.
inline Scalars ring_rates(const AxisymmetricMesh& mesh, const Upkeep& upkeep,
                          const Scalars& driving, double angle, double min_edge) {
    const std::vector<Moments> drops = drop_moments(mesh);
    const Clearance clearance = clearance_of(mesh);
    const Scalars to_wall = Context(mesh, upkeep).wall_gaps();
    const Scalars to_line = line_distances(mesh);
    const double at_wall = line_spacing(upkeep.walls, min_edge);
    // They need not be as exact as the shape.
    const Scalars of_fields = field_rates(mesh, upkeep.fields);
    return tabulate(mesh.rings(), [&](Index ring) {
        const Index i = ring * Longitudes::count;
        const int drop = mesh.drop_of_ring(ring);
        const double radius = drops[drop].radius();
        double film = std::sqrt(radius * to_wall[i]);
        if (const Index j = clearance.across[i]; j >= 0) {
            film =
                std::min(film, focal_distance(clearance.gap[i], reduced_radius(mesh, drops, i, j)));
        }
        const double bend = mesh.meridian(drop).curvature(ring - mesh.first_ring(drop));
        const double own =
            variation_rate(std::hypot(bend, of_fields[i]),
                           mesh.normals()(i, 0) / mesh.positions()(i, 0), film, radius);
        // Towards a line the solution is singular, and must not ask for ever more.
        const double at_line = line_rate(to_line[i], at_wall, angle, radius);
        return std::max({own, at_line,
                         std::isfinite(to_line[i]) && to_line[i] < 0.1 * radius
                             ? std::min(driving[i], at_line)
                             : driving[i]});
    });
}

}  // namespace detail

FERRODROP_API Vectors SpaceRings::steer(const AxisymmetricMesh& mesh,
                                        const Vectors& velocity) const {
    constexpr Index step = AxisymmetricMesh::longitudes;
    const detail::RingValues mean(velocity.data(), mesh.size(), true);
    if (mean.rest_but_swirl > 1e-6 * mean.size + 1e-9) {
        throw InputError(
            "a field, flow or load is not symmetric about z, so the surface cannot be "
            "axisymmetric; use triangles or a spectral surface");
    }
    Vectors steered(mesh.size(), 3);
    for (int drop = 0; drop < mesh.drops().count; ++drop) {
        const detail::Meridian& curve = mesh.meridian(drop);
        const Index first = mesh.first_ring(drop);
        const auto normal = [&](Index k) { return at(mesh.normals(), (first + k) * step); };
        const Scalars steps = detail::tabulate(
            curve.rings(), [&](Index k) { return mesh.spacing()[(first + k) * step]; });
        const auto axial = mean.values.segment(mesh.rings() + first, curve.rings());
        const Vectors carried =
            detail::carrying_velocity(mesh, drop, velocity, axial.dot(steps) / steps.sum());
        const Scalars outward = detail::tabulate(curve.rings(), [&](Index k) {
            return (mean.values[first + k] - carried(k, 0)) * normal(k).x() +
                   (axial[k] - carried(k, 2)) * normal(k).z();
        });
        const Scalars growth = detail::tabulate(
            curve.rings(), [&](Index k) { return curve.curvature(k) * outward[k] * steps[k]; });
        const detail::Mirrored slide =
            detail::running_sum(growth.sum() / steps.sum() * steps - growth);
        const Vectors moving = detail::along_walls(
            curve, steps, detail::tabulate(curve.rings(), [&](Index k) {
                const Vec3 n = normal(k);
                return Vec3(outward[k] * n.x() - slide[k] * n.z() + carried(k, 0), 0,
                            outward[k] * n.z() + slide[k] * n.x() + carried(k, 2));
            }));
        for (Index i = 0; i < curve.rings() * step; ++i) {
            detail::put(steered, first * step + i,
                        detail::Longitudes::turned(i, moving(i / step, 0), moving(i / step, 2)));
        }
    }
    return steered;
}

FERRODROP_API AxisymmetricMesh SpaceRings::operator()(AxisymmetricMesh mesh, Upkeep& upkeep) const {
    detail::require_positive(tolerance, "the tolerance of an axisymmetric surface");
    const double angle = detail::ring_angle(
        std::max(tolerance, detail::has_tip(mesh, min_edge, false) ? cutoff_error(min_edge) : 0));
    const detail::DrivingRates driving(mesh, upkeep);
    // A start shows its curvature and its gaps only as it is refined.
    for (int round = upkeep.is_new() ? 6 : 1; round > 0; --round) {
        std::vector<Profile> drops = mesh.profiles();
        const Scalars rates = detail::ring_rates(mesh, upkeep, driving.on(mesh), angle, min_edge);
        const std::vector<Moments> shapes = drop_moments(mesh);
        bool changed = false;
        for (int drop = 0; drop < mesh.drops().count; ++drop) {
            const auto own = [&](const Scalars& all, Index stride) {
                return detail::tabulate(mesh.meridian(drop).rings(), [&](Index k) {
                    return all[(mesh.first_ring(drop) + k) * stride];
                });
            };
            const Scalars demand = detail::graded_demand(
                own(mesh.spacing(), AxisymmetricMesh::longitudes), own(rates, 1),
                shapes[drop].radius(), angle, min_edge * finest_share(mesh) / 4);
            const Index count = detail::ring_count(demand);
            const detail::Meridian& curve = mesh.meridian(drop);
            const WallEnds& walls = mesh.ends()[drop];
            const auto [first, last] = detail::overhangs(curve, walls);
            const bool crowded = (walls[0] && demand[0] < finest_line) ||
                                 (walls[1] && demand[demand.size() - 1] < finest_line);
            const Scalars slid = detail::zigzag(curve);
            const bool astray = slid.cwiseAbs().maxCoeff() > largest_zigzag ||
                                std::hypot(first, last) > largest_overhang;
            Scalars places = detail::tabulate(slid.size(), [](Index k) { return 1.0 * k; });
            if (demand.maxCoeff() > coarsest || demand.size() > most_wasted * count || crowded) {
                detail::check_node_limit(
                    mesh.size() + (count - demand.size()) * AxisymmetricMesh::longitudes, max_nodes,
                    upkeep.time);
                places = detail::even_places(demand, count);
                upkeep.reconnected = true;
            } else if (!astray) {
                continue;
            }
            // The demand is blind to a zigzag, so new rings would inherit it.
            if (astray) {
                const detail::Mirrored back = curve.along(slid, true);
                for (double& u : places) {
                    u -= back(u);
                }
            }
            drops[drop] = detail::rings_at(curve, places, walls);
            changed = true;
        }
        if (!changed) {
            break;
        }
        mesh = AxisymmetricMesh(std::move(drops), mesh.drops().family, mesh.ends());
    }
    return mesh;
}

}  // namespace ferrodrop
#endif
