/// A pressure that keeps drops apart and off walls, as a layer of surfactant does. Where a drop is
/// at a distance h from another or from a wall, it is pressed by P (d/h - 1)^2 if h is below the
/// range d. A wall that can be wetted does not repel.
#pragma once

#include <algorithm>
#include <cmath>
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
    /// What the pressure between two drops adds up to, which should be nothing.
    struct Excess {
        Vec3 force = Vec3::Zero();
        /// About the centroid of the first.
        Vec3 torque = Vec3::Zero();
    };

    /// Presses on a node, whose share of the film's energy is given, and returns the force.
    template <Mesh M>
    Vec3 press(Forcing& forcing, const M& mesh, Index node, double gap, double share) const {
        // A trial step may overshoot, and must still find a finite load.
        const double x = std::clamp(gap / range, 0.05, 1.0);
        const double pressed = pressure * std::pow(1 / x - 1, 2);
        forcing.load[node] -= pressed;
        if (Context(mesh).owns(node)) {
            forcing.energy +=
                share * mesh.weights()[node] * pressure * range * (1 / x - x + 2 * std::log(x));
        }
        forcing.in_contact |= pressed > 0;
        return -pressed * mesh.weights()[node] * at(mesh.normals(), node);
    }

    /// The height of each node over each other drop that may be in range. It is a mean over the
    /// nodes beneath it, since a choice of the nearest would make the load jump.
    template <Mesh M>
    std::map<std::pair<int, int>, double> heights(const M& mesh,
                                                  const Neighbours<M>& neighbours) const {
        const std::vector<int>& drop = mesh.drops().of_node;
        std::map<std::pair<int, int>, double> sums;
        std::map<std::pair<int, int>, double> shares;
        for (int j = 0; j < mesh.size() && mesh.drops().count > 1; ++j) {
            const Vec3 normal = at(mesh.normals(), j);
            // The normals of a convex surface fan out.
            const double width =
                mesh.spacing()[j] * (1.2 + range * std::max(0.0, mesh.curvatures()(j, 0)));
            neighbours.for_each_on_other_drops(
                j, std::hypot(range, width), [&](int i, const Vec3& offset) {
                    const double inside =
                        1 - detail::across(offset, normal).squaredNorm() / (width * width);
                    if (inside > 0 && normal.dot(at(mesh.normals(), i)) < 0) {
                        const double share = std::pow(inside, 4);
                        shares[{i, drop[j]}] += share;
                        sums[{i, drop[j]}] += share * height_over(mesh, at(mesh.positions(), i), j);
                    }
                });
        }
        for (auto& [key, sum] : sums) {
            sum /= shares[key];
        }
        return sums;
    }
};

template <Mesh M>
void Repulsion::add_to(Forcing& forcing, const M& mesh, double /*time*/,
                       WarmStarts& /*warm*/) const {
    detail::require_positive(range, "the range of the repulsion");
    detail::require_positive(pressure, "the pressure of the repulsion");
    const Context context(mesh, forcing);
    const std::vector<Moments> drops = drop_moments(mesh);
    std::map<std::pair<int, int>, Excess> excesses;
    for (const auto& [key, height] : heights(mesh, context.neighbours(range))) {
        const auto [i, other] = key;
        const std::pair<int, int> pair = std::minmax(mesh.drops().of_node[i], other);
        const Vec3 force = press(forcing, mesh, i, height, 0.5);
        excesses[pair].force += force;
        excesses[pair].torque +=
            (at(mesh.positions(), i) - drops[pair.first].centroid).cross(force);
    }
    // The two sides of a film differ in their curvature and their nodes, so a pair would swim and
    // turn. Uniform body forces on the two drops cancel that.
    std::vector<Vec3> forces(drops.size(), Vec3::Zero());
    for (const auto& [pair, excess] : excesses) {
        const Vec3 arm = drops[pair.second].centroid - drops[pair.first].centroid;
        const Vec3 second =
            (arm.cross(excess.torque) - arm.dot(excess.force) / 2 * arm) / arm.squaredNorm();
        forces[pair.second] += second;
        forces[pair.first] -= second + excess.force;
    }
    // Nor may a wall push a drop along itself.
    for (const Wall& wall : context.walls()) {
        for (Index i = 0; i < mesh.size() && !wall.wetting; ++i) {
            if (const Vec3 x = at(mesh.positions(), i); wall.distance(x) < range) {
                forces[mesh.drops().of_node[i]] -=
                    detail::across(press(forcing, mesh, i, wall.distance(x), 1), wall.normal(x));
            }
        }
    }
    forcing.load += detail::body_load(mesh, forces);
}

}  // namespace ferrodrop
