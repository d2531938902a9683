/// The drops of a shape as bodies: the swelling and the rigid motions in a normal velocity.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "ferrodrop/linear/dense/principal_axes.hpp"
#include "ferrodrop/mesh/common/contact_line.hpp"

namespace ferrodrop::detail {

/// Its members read and change only the first entries of a vector, one for each node.
struct Bodies {
    template <class M>
        requires(!std::same_as<M, Bodies> && Mesh<M>)
    explicit Bodies(const M& mesh)
        : positions(mesh.positions()),
          normals(mesh.normals()),
          weights(mesh.weights()),
          curvature(total_curvature(mesh)),
          sharpness(away_from_line(mesh, curvature)),
          drop_of(mesh.drops().of_node),
          drops(drop_moments(mesh)),
          on_wall(drops.size()),
          drag(Scalars::Ones(mesh.size())) {
        if constexpr (MayWet<M>) {
            for (const LinePiece& piece : contact_line(mesh)) {
                on_wall[piece.drop] = true;
                drag[piece.node] = piece.position == at(positions, piece.node) ? 0.01 : 1;
            }
            swelling_shift = swelling(mesh);
        }
    }

    Index nodes() const { return positions.rows(); }

    /// How many times more slowly than a free surface the nodes on a contact line may relax.
    double slowness() const { return 1 / drag.minCoeff(); }

    /// From the centroid of its drop to a node.
    Vec3 arm(Index i) const { return at(positions, i) - drops[drop_of[i]].centroid; }

    /// Of the largest drop.
    double radius() const { return std::ranges::max(drops, {}, &Moments::volume).radius(); }

    /// The velocity of each centroid.
    FERRODROP_API std::vector<Vec3> drifts(const Scalars& outward) const;

    /// That of their common centroid.
    FERRODROP_API Vec3 drift(const Scalars& outward) const;

    /// Takes out the mean on each drop, of the entries from `first` on.
    FERRODROP_API void remove_means(Scalars& values, Index first = 0) const;

    /// The shift without what changes a volume to first order, or moves the common centroid in the
    /// directions that `free` projects on.
    FERRODROP_API Vectors held(const Vectors& shift, const Mat3& free) const;

    /// The normal velocities of each drop's rigid motions, orthonormal over the area. Those that
    /// only slide the surface are left out.
    FERRODROP_API std::vector<Scalars> rigid_motions() const;

    /// That of a turn of all drops about an axis through their centroid, as one more of such
    /// motions. It is empty if they have it already, or if it only slides the surface.
    FERRODROP_API Scalars common_turn(int axis, const std::vector<Scalars>& motions) const;

    /// A few numbers that tell shapes along a branch apart, whatever their meshes: for each drop
    /// the logarithm of its stretch and its place, and the logarithm of the sharpness. The last
    /// moves on where a tip sharpens and little else changes.
    FERRODROP_API std::vector<double> features() const;

    Vectors positions, normals;
    Scalars weights, curvature, sharpness;
    std::vector<int> drop_of;
    std::vector<Moments> drops;
    std::vector<bool> on_wall;
    /// The share of its lag that each node keeps on the way to rest. A line that lagged as it does
    /// in a run would trap a film.
    Scalars drag;

private:
    /// A shift that adds volume. On a wall it leaves the line where it is.
    Vec3 swell(Index i) const { return on_wall[drop_of[i]] ? at(swelling_shift, i) : arm(i); }

    Vectors swelling_shift{};

    FERRODROP_API Scalars new_part(Scalars motion, std::span<const Scalars> known,
                                   double radius) const;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(LOOP)
namespace ferrodrop::detail {

FERRODROP_API std::vector<Vec3> Bodies::drifts(const Scalars& outward) const {
    std::vector<Vec3> all(drops.size(), Vec3(0, 0, 0));
    for (Index i = 0; i < nodes(); ++i) {
        all[drop_of[i]] += weights[i] * outward[i] / drops[drop_of[i]].volume * arm(i);
    }
    return all;
}

FERRODROP_API Vec3 Bodies::drift(const Scalars& outward) const {
    const std::vector<Vec3> each = drifts(outward);
    Vec3 sum(0, 0, 0);
    double volume = 0;
    for (std::size_t d = 0; d < drops.size(); ++d) {
        sum += drops[d].volume * each[d];
        volume += drops[d].volume;
    }
    return sum / volume;
}

FERRODROP_API void Bodies::remove_means(Scalars& values, Index first) const {
    std::vector<double> sums(drops.size());
    std::vector<double> areas(drops.size());
    const auto profile = [&](Index i) {
        return on_wall[drop_of[i]] ? swell(i).dot(at(normals, i)) : 1;
    };
    for (Index i = 0; i < nodes(); ++i) {
        sums[drop_of[i]] += weights[i] * values[first + i];
        areas[drop_of[i]] += weights[i] * profile(i);
    }
    for (Index i = 0; i < nodes(); ++i) {
        values[first + i] -= sums[drop_of[i]] / areas[drop_of[i]] * profile(i);
    }
}

FERRODROP_API Vectors Bodies::held(const Vectors& shift, const Mat3& free) const {
    const Scalars outward = dots(shift, normals);
    std::vector<double> growth(drops.size());
    std::vector<double> gain(drops.size());
    for (Index i = 0; i < nodes(); ++i) {
        growth[drop_of[i]] += weights[i] * outward[i];
        gain[drop_of[i]] += weights[i] * swell(i).dot(at(normals, i));
    }
    const Vec3 common = free * drift(outward);
    return tabulate(nodes(), [&](Index i) {
        return at(shift, i) - growth[drop_of[i]] / gain[drop_of[i]] * swell(i) - common;
    });
}

FERRODROP_API Scalars Bodies::new_part(Scalars motion, std::span<const Scalars> known,
                                       double radius) const {
    for (const Scalars& other : known) {
        motion -= weights.cwiseProduct(motion).dot(other) * other;
    }
    const double size = std::sqrt(weights.cwiseProduct(motion).dot(motion));
    return size > 0.02 * radius ? Scalars(motion / size) : Scalars();
}

FERRODROP_API Scalars Bodies::common_turn(int axis, const std::vector<Scalars>& motions) const {
    RawMoments all;
    for (const Moments& drop : drops) {
        all.add(drop);
    }
    const Vec3 centre = all.central().centroid;
    const Scalars turn = tabulate(nodes(), [&](Index i) {
        return at(normals, i).dot(unit_vector(axis).cross(at(positions, i) - centre));
    });
    return new_part(turn / radius(), motions, radius());
}

FERRODROP_API std::vector<Scalars> Bodies::rigid_motions() const {
    std::vector<Scalars> motions;
    for (int d = 0; d < std::ssize(drops); ++d) {
        const std::size_t first = motions.size();
        const double radius = drops[d].radius();
        for (int k = 0; k < 6 && !on_wall[d]; ++k) {
            const Vec3 axis = Vec3::Unit(k % 3);
            Scalars next = tabulate(nodes(), [&](Index i) {
                return drop_of[i] != d
                           ? 0
                           : at(normals, i).dot(k < 3 ? axis : Vec3(axis.cross(arm(i) / radius)));
            });
            if (next = new_part(next, std::span(motions).subspan(first), radius); next.size() > 0) {
                motions.push_back(std::move(next));
            }
        }
    }
    return motions;
}

FERRODROP_API std::vector<double> Bodies::features() const {
    std::vector<double> all;
    const double share = 1 / std::sqrt(drops.size());
    for (const Moments& drop : drops) {
        const PrincipalAxes axes(drop.covariance);
        // Its norm is the logarithm of a spheroid's aspect ratio.
        const Mat3 stretch = axes.mapped([&](double value) {
            return share * std::sqrt(3.0 / 8) * std::log(value / std::cbrt(axes.values.prod()));
        });
        const Vec3 place = share / radius() * drop.centroid;
        all.insert(all.end(), stretch.data(), stretch.data() + 9);
        all.insert(all.end(), place.data(), place.data() + 3);
    }
    all.push_back(0.1 * std::log(weights.dot(tabulate(
                            nodes(), [&](Index i) { return std::pow(sharpness[i], 4); }))));
    return all;
}

}  // namespace ferrodrop::detail
#endif
