/// What ties one member's triangles to those of the rest of a Team. Its own nodes come first. The
/// halo follows: copies of the others' drops that come close to its own.
#pragma once

#include <vector>

#include "ferrodrop/core/team.hpp"
#include "ferrodrop/linear/solver.hpp"

namespace ferrodrop {
class TriangleMesh;
struct DefaultSum;
}  // namespace ferrodrop

namespace ferrodrop::detail {

struct PairLoops;
struct Dealer;

struct Share {
    Team team;
    Index own = 0;
    /// For each member, the own nodes that are in its halo. A halo is sorted by its owners.
    std::vector<std::vector<int>> lent;
    /// The sum over all members. Whoever spreads the drops sets it, so no other program compiles
    /// it.
    LinearMap (*node_sum)(const TriangleMesh&, const PairLoops&, const DefaultSum&) = nullptr;

    /// What moves drops between the members after a step. A SpreadMesh has none.
    const Dealer* dealer = nullptr;

    /// Gives the halo the values of its owners.
    Table refreshed(Table values) const {
        std::vector<Packet> parts;
        parts.reserve(lent.size());
        for (const std::vector<int>& rows : lent) {
            parts.push_back(packed(values, rows));
        }
        Index next = own * values.cols();
        for (const Packet& part : team.send(std::move(parts))) {
            for (const double value : part) {
                values(next / values.cols(), next % values.cols()) = value;
                ++next;
            }
        }
        return values;
    }
};

}  // namespace ferrodrop::detail
