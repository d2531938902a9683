/// A pressure that keeps drops apart and off walls, as a layer of surfactant does. Where a drop is
/// at a distance h from another or from a wall, it is pressed by P (d/h - 1)^2 if h is below the
/// range d. A wall that can be wetted does not repel.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <compare>
#include <map>
#include <utility>
#include <vector>

#include "ferrodrop/linear/warm_start.hpp"
#include "ferrodrop/mesh/common/moments.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"
#include "ferrodrop/physics/flow/resultants.hpp"
#include "ferrodrop/physics/loads/load.hpp"

namespace ferrodrop {

struct Repulsion {
    static constexpr bool is_steady = true;
    static constexpr bool knows_ranks = true;

    /// d, in units of R.
    double range = 0.12;
    /// P, in units of gamma/R.
    double pressure = 20;

    /// Each side of a film between drops has half of its energy.
    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double time, WarmStarts& warm) const;

private:
    /// A drop, or the image of it that lies a vector of the lattice away.
    struct Partner {
        int drop;
        std::array<double, 3> shift;

        auto operator<=>(const Partner&) const = default;
    };

    /// What the pressure between two drops adds up to, which should be nothing.
    struct Excess {
        Vec3 force = Vec3::Zero();
        /// About the centroid of the first.
        Vec3 torque = Vec3::Zero();
        Vec3 on_second = Vec3::Zero();
    };

    /// Over a whole surface the shares of the nodes beneath a point add up to about 1.
    static constexpr double full_cover = 0.25;

    /// The film at a node.
    struct Film {
        double height = 0;
        /// k1 + k2 of its other side.
        double curvature = 0;
        /// It falls to 0 where the other side ends or turns away, so that the load does not jump.
        double cover = 0;
    };

    /// A film has a tension of its own: its energy W per area, and between two drops p h more,
    /// since the pressure p meets a larger area on its hollow side. It is left out while it is
    /// small. Without it, a film that is pressed hard would buckle or wrinkle at the scale of the
    /// mesh.
    static double film_tension(double whole) { return whole * detail::smoothstep(whole - 0.75); }

    /// Presses on a node, and returns the force.
    template <Mesh M>
    Vec3 press(Forcing& forcing, const M& mesh, Index node, const Film& film, bool at_wall) const {
        // A trial step may overshoot, and must still find a finite load.
        const double x = std::clamp(film.height / range, 0.05, 1.0);
        const double pressed = pressure * std::pow(1 / x - 1, 2);
        const double energy = pressure * range * (1 / x - x + 2 * std::log(x));
        const double bend =
            mesh.curvatures()(node, 0) + mesh.curvatures()(node, 1) - film.curvature;
        const double tension =
            at_wall ? film_tension(energy) : film_tension(energy + pressed * x * range) / 4;
        const double load = film.cover * (pressed + tension * bend);
        forcing.load[node] -= load;
        forcing.films.pressure[node] += load;
        forcing.films.tightness[node] += at_wall ? 0 : film.cover * (1 / x - 1) / range;
        if (Context(mesh).owns(node)) {
            forcing.energy += (at_wall ? 1 : 0.5) * film.cover * mesh.weights()[node] * energy;
        }
        forcing.in_contact |= pressed > 0;
        return -load * mesh.weights()[node] * at(mesh.normals(), node);
    }

    /// The film between each node and each other drop that may be in range. It is a mean over the
    /// nodes beneath it, since a choice of the nearest would make the load jump.
    template <Mesh M>
    std::map<std::pair<int, Partner>, Film> films(const M& mesh,
                                                  const Neighbours<M>& neighbours) const {
        const std::vector<int>& drop = mesh.drops().of_node;
        const Lattice* const lattice = lattice_of(mesh);
        std::map<std::pair<int, Partner>, Film> sums;
        for (int j = 0; j < mesh.size() && has_neighbours(mesh); ++j) {
            const Vec3 normal = at(mesh.normals(), j);
            const double spacing = mesh.spacing()[j];
            // The normals of a convex surface fan out.
            const auto width = [&](double height) {
                return spacing *
                       (1.2 + std::max(0.0, height) * std::max(0.0, mesh.curvatures()(j, 0)));
            };
            neighbours.for_each_on_other_drops(
                j, std::hypot(range, width(range)), [&](int i, const Vec3& offset) {
                    const double above = offset.dot(normal);
                    const double inside =
                        1 - (offset.squaredNorm() - above * above) / std::pow(width(above), 2);
                    const double opposed = -normal.dot(at(mesh.normals(), i));
                    // The far sides of two thin tips are opposed too, but lie behind each other.
                    const double in_front = std::min(1.0, 1 + 2 * above / spacing);
                    if (inside > 0 && opposed > 0 && in_front > 0) {
                        const double share =
                            std::pow(inside, 4) * std::min(1.0, 2 * opposed * opposed) * in_front;
                        const Vec3 x = at(mesh.positions(), i);
                        const Vec3 shift =
                            detail::cell_of(lattice, x - offset - at(mesh.positions(), j));
                        Film& sum = sums[{i, {drop[j], {shift[0], shift[1], shift[2]}}}];
                        sum.cover += share;
                        sum.height += share * height_over(mesh, Vec3(x - shift), j);
                        sum.curvature +=
                            share * (mesh.curvatures()(j, 0) + mesh.curvatures()(j, 1));
                    }
                });
        }
        for (auto& [key, sum] : sums) {
            sum = {sum.height / sum.cover, sum.curvature / sum.cover,
                   detail::smoothstep(sum.cover / full_cover)};
        }
        return sums;
    }
};

template <Mesh M>
void Repulsion::add_to(Forcing& forcing, const M& mesh, double /*time*/,
                       WarmStarts& /*warm*/) const {
    detail::require_positive(range, "the range of the repulsion");
    detail::require_positive(pressure, "the pressure of the repulsion");
    for (Scalars* values : {&forcing.films.pressure, &forcing.films.tightness}) {
        if (values->size() == 0) {
            values->setZero(mesh.size());
        }
    }
    const Context context(mesh, forcing);
    const std::vector<Moments> drops = drop_moments(mesh);
    std::map<std::pair<int, Partner>, Excess> excesses;
    for (const auto& [key, film] : films(mesh, context.neighbours(range))) {
        const auto [i, other] = key;
        const Partner own{mesh.drops().of_node[i], {}};
        const Vec3 shift(other.shift.data());
        const bool is_first = own < other;
        const Partner seen{own.drop, {-shift[0], -shift[1], -shift[2]}};
        Excess& excess =
            excesses[is_first ? std::pair{own.drop, other} : std::pair{other.drop, seen}];
        const Vec3 force = press(forcing, mesh, i, film, false);
        const Vec3 centre =
            is_first ? drops[own.drop].centroid : Vec3(drops[other.drop].centroid + shift);
        excess.force += force;
        excess.torque += (at(mesh.positions(), i) - centre).cross(force);
        excess.on_second += is_first ? Vec3(0, 0, 0) : force;
    }
    // The two sides of a film differ in their curvature and their nodes, so a pair would swim and
    // turn. Uniform body forces on the two drops cancel that.
    std::vector<Vec3> forces(drops.size(), Vec3::Zero());
    for (const auto& [pair, excess] : excesses) {
        const auto& [first, other] = pair;
        const Vec3 arm =
            drops[other.drop].centroid + Vec3(other.shift.data()) - drops[first].centroid;
        const Vec3 second =
            (arm.cross(excess.torque) - arm.dot(excess.force) / 2 * arm) / arm.squaredNorm();
        forces[other.drop] += second;
        forces[first] -= second + excess.force;
        const double share =
            (context.owns_drop(first) ? 0.5 : 0) + (context.owns_drop(other.drop) ? 0.5 : 0);
        forcing.pair_stress -= share * detail::outer(excess.on_second + second, arm);
    }
    // Nor may a wall push a drop along itself.
    for (const Wall& wall : context.walls()) {
        for (Index i = 0; i < mesh.size() && !wall.wetting; ++i) {
            if (const Vec3 x = at(mesh.positions(), i); wall.distance(x) < range) {
                forces[mesh.drops().of_node[i]] -= detail::across(
                    press(forcing, mesh, i, {wall.distance(x), 0, 1}, true), wall.normal(x));
            }
        }
    }
    forcing.load += detail::body_load(mesh, forces);
}

}  // namespace ferrodrop
