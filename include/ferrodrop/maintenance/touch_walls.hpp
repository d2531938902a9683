/// Lets drops wet the walls that have a law of wetting, and leave them again.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/approach.hpp"
#include "ferrodrop/maintenance/succession.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"

namespace ferrodrop {

/// It must come before Split, which would leave a drop that it frees within reach of the wall.
struct TouchWalls {
    static constexpr bool knows_ranks = true;
    static constexpr bool carries_fields = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::stops;

    /// The thickness at which the film on a wall ruptures. 0 stands for `min_edge`, which is the
    /// least.
    double film = 0;
    double min_edge = default_min_edge;
    /// Where a breaking neck would leave less on the wall than a drop of this radius, the drop
    /// leaves it whole.
    double min_radius = 0.04;

    /// @throws ContactError or PinchOffError if the surface cannot be rebuilt.
    template <Operable M>
        requires MayWet<M>
    M operator()(const M& mesh, Upkeep& upkeep) const {
        detail::require_non_negative(film, "the thickness of the film");
        if (Context(mesh).is_shared()) {
            throw InputError("drops that may wet a wall cannot be spread over ranks");
        }
        if (const std::optional<Incision> parting = parting_of(mesh)) {
            return detail::operated<PinchOffError>(mesh, upkeep, *parting, min_radius);
        }
        const auto [now, wall] = thinnest(mesh, upkeep);
        constexpr double precision = detail::Approach::precision;
        const M* const before = upkeep.mesh_before<M>();
        if (now.margin() >= 0) {
            return mesh;
        }
        if (before != nullptr && now.margin() < -precision) {
            // A wedge that has only now become a film has no time of rupture to land on.
            const double margin = thinnest(*before, upkeep).approach.margin();
            if (std::isfinite(margin) &&
                detail::shorten_step(upkeep, margin, now.margin(), -precision / 2)) {
                return mesh;
            }
        }
        return detail::operated<ContactError>(
            mesh, upkeep,
            {now.node, -1, now.gap, thickness() + std::max(thickness(), 3 * min_edge), wall});
    }

private:
    struct Film {
        detail::Approach approach{};
        double wall = 0;
    };

    double thickness() const { return std::max(film, min_edge); }

    /// The film on a wall that can be wetted: of the outer fluid, or of a drop that wets it.
    template <MayWet M>
    Film thinnest(const M& mesh, const Upkeep& upkeep) const {
        const Scalars gaps = Context(mesh, upkeep).wall_gaps();
        Film least;
        for (const Wall& wall : upkeep.walls) {
            for (Index i = 0; i < mesh.size() && wall.wetting; ++i) {
                const Vec3 x = at(mesh.positions(), i);
                if (gaps[i] < least.approach.gap && wall.distance(x) == gaps[i]) {
                    // From the origin, so that the z is the wall's own to the last bit.
                    const double z =
                        -wall.distance({0, 0, 0}) * std::copysign(1, wall.normal(x).z());
                    least = {{i, -1, gaps[i], thickness()}, z};
                }
            }
        }
        return least;
    }

    /// Where a base, or a neck that holds little on a wall, has become too thin to follow.
    template <MayWet M>
    std::optional<Incision> parting_of(const M& mesh) const {
        const Scalars least = detail::smallest_edges(mesh, min_edge);
        const Scalars necks = clearance_of(mesh).thickness;
        for (const LinePiece& piece : detail::whole_lines(mesh)) {
            // StopAtContact would end the run at a neck that is only a little thinner.
            const double limit = 1.2 * neck_edges * least[piece.node];
            // The film that it leaves must not rupture at once.
            const double clear = std::max(4 * thickness(), 2 * limit);
            const auto height = [&](Index i) {
                return mesh.drops().of_node[i] == piece.drop
                           ? piece.up.dot(at(mesh.positions(), i) - piece.position)
                           : HUGE_VAL;
            };
            Index neck = piece.node;
            double width = piece.length / pi;
            for (Index i = 0; i < mesh.size(); ++i) {
                if (std::isfinite(height(i)) && necks[i] < width) {
                    std::tie(neck, width) = std::pair(i, necks[i]);
                }
            }
            // A thin place on a long line is a ridge, which is for Split.
            const bool thin =
                width < limit && piece.length < 2 * pi * std::max(2 * limit, 4 * min_radius);
            // The volume between the wall and the neck, by the divergence theorem along the wall.
            double left = 0;
            for (Index i = 0; i < mesh.size() && thin; ++i) {
                const Vec3 arm = detail::across(at(mesh.positions(), i) - piece.position, piece.up);
                left += height(i) < height(neck)
                            ? mesh.weights()[i] * arm.dot(at(mesh.normals(), i)) / 2
                            : 0;
            }
            if (thin && left <= 4 * pi / 3 * std::pow(min_radius, 3)) {
                return height(neck) < clear
                           ? Incision{piece.node, -1, width, 1.5 * clear, piece.position.z()}
                           : Incision{neck, -1, width, std::max(1.3 * limit, min_radius)};
            }
        }
        return std::nullopt;
    }
};

}  // namespace ferrodrop
