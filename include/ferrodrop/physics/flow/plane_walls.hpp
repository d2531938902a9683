/// The Domain above a floor, below a ceiling, or between the two. Both are planes of constant z on
/// which the fluid does not slip. They are not magnetic, so only a magnetic outer fluid has images
/// in them.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ferrodrop/kernel/wall_images.hpp"
#include "ferrodrop/operators/layer_to.hpp"
#include "ferrodrop/physics/flow/domain.hpp"
#include "ferrodrop/physics/flow/line_laws.hpp"
#include "ferrodrop/physics/flow/slit/slit_echo.hpp"
#include "ferrodrop/physics/magnetic/wall_charges.hpp"

namespace ferrodrop {

namespace detail {

/// Blake's image of a layer in the plane at this z.
template <Kernel K, Mesh M, Summation S>
PairSum first_image(const Vectors& points, const M& mesh, double wall, const S& summation) {
    return layer_to(mirrored(points, wall), mesh, WallImage<K>{}, for_images(summation));
}

/// Each point feels only the nearer of two walls, or a blend of both.
struct NearerWall {
    std::optional<double> floor, ceiling;
    std::vector<Wall> all;

    std::vector<Wall> walls() const { return all; }

    template <Mesh M, Kernel K, Summation S>
    PairSum echo(const Vectors& points, const M& mesh, const K& /*kernel*/,
                 const S& summation) const {
        if (!floor || !ceiling) {
            return first_image<K>(points, mesh, floor.value_or(ceiling.value_or(0)), summation);
        }
        const Scalars upper = tabulate(points.rows(), [&](Index i) {
            return smoothstep(2 * (points(i, 2) - *floor) / (*ceiling - *floor) - 0.5);
        });
        return [upper, below = first_image<K>(points, mesh, *floor, summation),
                above = first_image<K>(points, mesh, *ceiling, summation)](
                   const Table& density) -> Table {
            const Table lower = below(density);
            return lower + scaled(upper, Table(above(density) - lower));
        };
    }
};

}  // namespace detail

struct PlaneWalls {
    /// The z of each.
    std::optional<double> floor{}, ceiling{};
    /// The permeability of the outer fluid, over that of the walls.
    double outer_mu = 1;
    /// With it, drops may wet both walls.
    std::optional<Wetting> wetting{};

    bool is_unbounded() const { return !floor && !ceiling; }

    /// Over a floor, the ceiling may slide with a CouetteFlow.
    std::vector<Wall> walls() const {
        detail::require_finite(floor.value_or(0), "the z of the floor");
        detail::require_finite(ceiling.value_or(0), "the z of the ceiling");
        if (floor && ceiling && *ceiling <= *floor) {
            throw InputError(detail::text("the ceiling at z = ", *ceiling,
                                          " must lie above the floor at z = ", *floor));
        }
        std::vector<Wall> all;
        if (floor) {
            all.push_back({"the floor", [z = *floor](const Vec3& x) { return x.z() - z; }});
        }
        if (ceiling) {
            all.push_back({"the ceiling", [z = *ceiling](const Vec3& x) { return z - x.z(); },
                           floor ? Wall::Grip::sliding : Wall::Grip::fixed});
        }
        for (Wall& wall : all) {
            wall.wetting = wetting;
        }
        return all;
    }

    /// For preconditioners: the later images cost far more than the first.
    detail::NearerWall rough() const { return {floor, ceiling, walls()}; }

    /// Together with the layer itself, this is that of Blake's Green's function for one wall, and
    /// of Liron and Mochon's for two.
    template <Mesh M, Kernel K, Summation S>
    PairSum echo(const Vectors& points, const M& mesh, const K& /*kernel*/,
                 const S& summation) const;

    template <Mesh M, Summation S>
    PairSum field_echo(const Vectors& points, const M& mesh, const S& summation) const;
};

template <Mesh M, Summation S>
PairSum PlaneWalls::field_echo(const Vectors& points, const M& mesh, const S& summation) const {
    detail::require_positive(outer_mu, "the permeability of the outer fluid");
    if (outer_mu == 1 || is_unbounded()) {
        return {};
    }
    std::vector<double> planes;
    for (const std::optional<double>& wall : {floor, ceiling}) {
        planes.insert(planes.end(), wall ? 1 : 0, wall.value_or(0));
    }
    return detail::wall_charges(points, mesh, planes, outer_mu, summation);
}

template <Mesh M, Kernel K, Summation S>
PairSum PlaneWalls::echo(const Vectors& points, const M& mesh, const K& /*kernel*/,
                         const S& summation) const {
    std::vector<PairSum> parts;
    for (const std::optional<double>& wall : {floor, ceiling}) {
        if (wall) {
            parts.push_back(detail::first_image<K>(points, mesh, *wall, summation));
        }
    }
    if (floor && ceiling) {
        parts.push_back(detail::slit_echo<K>(points, mesh, *floor, *ceiling, summation));
    }
    return [parts, rows = points.rows()](const Table& density) {
        Table values = Table::Zero(rows, density.cols());
        for (const PairSum& part : parts) {
            values += part(density);
        }
        return values;
    };
}

}  // namespace ferrodrop
