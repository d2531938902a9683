/// Finds the gap that is nearest to its limit, and has a step end where it reaches it.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <map>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/upkeep.hpp"
#include "ferrodrop/mesh/gaps/clearance.hpp"
#include "ferrodrop/mesh/gaps/gaps.hpp"

namespace ferrodrop::detail {

struct Approach {
    /// Within this share of its limit, a gap has reached it.
    static constexpr double precision = 4e-3;

    /// `across` is -1 at a wall, or where the Mesh does not tell.
    Index node = -1, across = -1;
    double gap = HUGE_VAL, limit = 1;

    /// It is negative once the gap is too narrow.
    double margin() const { return gap / limit - 1; }
};

/// `limit_at(node, across)` gives the limit of each gap. Between two drops a gap near its limit is
/// measured on their smooth surfaces, since the nodes miss its narrowest place.
template <Mesh M, std::invocable<Index, Index> Limit>
Approach closest_approach(const M& mesh, const Clearance& clearance, const Limit& limit_at) {
    const std::vector<int>& drop = mesh.drops().of_node;
    std::map<std::pair<int, int>, Approach> pairs;
    for (Index i = 0; i < mesh.size(); ++i) {
        if (std::isfinite(clearance.gap[i])) {
            const Index other = clearance.across.empty() ? -1 : clearance.across[i];
            const Approach here{i, other, clearance.gap[i], limit_at(i, other)};
            Approach& least =
                pairs[{drop[i], other < 0 || on_one_drop(mesh, i, other) ? -1 : drop[other]}];
            least = here.margin() < least.margin() ? here : least;
        }
    }
    Approach closest;
    for (auto& [drops, approach] : pairs) {
        if (drops.second >= 0 && approach.margin() < 0.3) {
            approach.gap = gap_between(mesh, approach.node, approach.across);
        }
        closest = approach.margin() < closest.margin() ? approach : closest;
    }
    return closest;
}

/// The pieces of a drop are born close together. Until they have parted, the gap between them may
/// be as thin as their neck could be.
inline bool are_parting(const Drops& drops, const std::vector<Origin>& origins, Index i, Index j) {
    return j >= 0 && drops.count <= std::ssize(origins) && drops.of_node[i] != drops.of_node[j] &&
           origins[drops.of_node[i]].parting && origins[drops.of_node[j]].parting;
}

/// Pieces have parted once no gap between them is below `width`.
inline void note_parted(const Drops& drops, const Clearance& clearance, double width,
                        std::vector<Origin>& origins) {
    std::vector<bool> is_close(origins.size());
    for (Index i = 0; i < std::ssize(clearance.across); ++i) {
        if (clearance.gap[i] < width && are_parting(drops, origins, i, clearance.across[i])) {
            is_close[drops.of_node[i]] = is_close[drops.of_node[clearance.across[i]]] = true;
        }
    }
    for (std::size_t d = 0; d < origins.size(); ++d) {
        origins[d].parting = is_close[d];
    }
}

/// Rejects a step in which a margin went from `before` to `now`, so that it ends at `aim` instead.
/// Returns whether it could.
inline bool shorten_step(Upkeep& upkeep, double before, double now, double aim) {
    constexpr int most_tries = 8;
    if (upkeep.tries >= most_tries || !(before > std::max(aim, 0.0))) {
        return false;
    }
    upkeep.step_share = std::isfinite(before) ? (before - aim) / (before - now) : 0.5;
    return true;
}

}  // namespace ferrodrop::detail
