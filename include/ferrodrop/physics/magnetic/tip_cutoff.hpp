/// Keeps conical tips round. In the model a tip's curvature becomes infinite in a finite time.
/// Where a tip is that sharp, this load caps the magnetic pull, and gives the force that it takes
/// back to the surface nearby. Far from the tip the drop then feels the true force, so its shape
/// errs only as min_edge^2. docs/model.md prints the whole law.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "ferrodrop/core/pack.hpp"
#include "ferrodrop/linear/warm_start.hpp"
#include "ferrodrop/mesh/editing/limits.hpp"
#include "ferrodrop/mesh/search/point_tree.hpp"
#include "ferrodrop/physics/loads/load.hpp"

namespace ferrodrop {

struct TipCutoff {
    static constexpr bool is_steady = true;
    static constexpr bool knows_ranks = true;
    static constexpr bool comes_last = true;
    static constexpr CutoffRole cutoff_role = CutoffRole::resolves;

    /// In units of each drop's own radius.
    double min_edge = default_min_edge;
    /// For a mesh that gains no nodes: half the local spacing counts too, if it is larger.
    bool fixed_mesh = false;

    template <Mesh M>
    void add_to(Forcing& forcing, const M& mesh, double /*time*/, WarmStarts& /*warm*/) const {
        const Scalars lengths = detail::tip_lengths(mesh, min_edge, fixed_mesh);
        const Scalars sharpness = detail::sharpness(mesh, lengths);
        const double finest = finest_share(mesh);
        for (Index i = 0; i < mesh.size(); ++i) {
            const double tension = forcing.tension[i] > 0 ? forcing.tension[i] : 1;
            const double cap = cap_level * tension / lengths[i];
            // Two tips that are held apart pull at each other as a cone does at itself.
            const double facing = forcing.films.tightness.size() > 0
                                      ? neck_edges * lengths[i] * forcing.films.tightness[i]
                                      : 0;
            const double taken = cap * beyond_cap(forcing.magnetic_pull[i] / cap) *
                                 onset(std::max(sharpness[i], facing));
            forcing.at_cutoff |= sharpness[i] > 1 || taken > noticed * cap;
            forcing.load[i] -= taken + tension * tip_onset(finest * lengths[i]) *
                                           resistance(finest * sharpness[i]);
            if (taken > 0) {
                give_back(forcing.load, mesh, i, taken, window_radius * lengths[i]);
            }
        }
    }

private:
    /// The cap over gamma/length. A cone then ends in a mean curvature of about 0.4/length.
    static constexpr double cap_level = 0.9;
    /// Over the length. The window peaks at a third of it. It spares the tip itself, which on a
    /// slender cone would otherwise get all the force back and grow a spike.
    static constexpr double window_radius = 20;
    /// The share of the cap from which a loss is reported.
    static constexpr double noticed = 0.02;

    /// What the cap takes, in units of itself: nothing up to 0.7, and in the end all above 1.
    static double beyond_cap(double pull) {
        const double over = pull - 0.7;
        return over > 0 ? over * std::exp(-0.3 / over) : 0;
    }

    /// The share of the cap that acts. Where the mesh resolves the surface, any pull is followed.
    static double onset(double sharpness) {
        constexpr double first = 0.75, full = 1.15;
        return detail::smoothstep((sharpness - first) / (full - first));
    }

    /// A stiffer surface holds the tips that a flow, rather than the field, draws out.
    static double resistance(double sharpness) {
        return 6 * std::pow(std::max(0.0, sharpness - 1.3), 2);
    }

    /// Spreads the force of a pull at one node as the load W n.c, with the c that keeps it as a
    /// vector.
    template <Mesh M>
    static void give_back(Scalars& load, const M& mesh, Index node, double pull, double radius) {
        std::vector<std::pair<int, double>> window;
        detail::RawMoments spread;
        detail::tree_of(mesh).for_each_near(
            at(mesh.positions(), node), radius, [&](int j, const Vec3& offset) {
                if (mesh.drops().of_node[j] == mesh.drops().of_node[node]) {
                    const double x = offset.squaredNorm() / (radius * radius);
                    const double weight = x * detail::power<8>(1 - x);
                    window.emplace_back(j, weight);
                    spread.add(weight * mesh.weights()[j], at(mesh.normals(), j));
                }
            });
        // A flat window can carry no force along itself.
        for (int k = 0; k < 3; ++k) {
            spread.second(k, k) += 1e-6 * spread.zeroth;
        }
        using detail::operator*;
        const Vec3 c = detail::inverse_of(spread.second) *
                       (pull * mesh.weights()[node] * at(mesh.normals(), node));
        for (const auto& [j, weight] : window) {
            load[j] += weight * c.dot(at(mesh.normals(), j));
        }
    }
};

}  // namespace ferrodrop
