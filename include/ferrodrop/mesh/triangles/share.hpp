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

/// Some rows of a table, row by row.
inline Packet packed(const Eigen::Ref<const Table>& table, const std::vector<int>& rows) {
    Packet packet;
    packet.reserve(rows.size() * table.cols() + 1);
    for (const int row : rows) {
        for (Index c = 0; c < table.cols(); ++c) {
            packet.push_back(table(row, c));
        }
    }
    return packet;
}

struct Share {
    Team team;
    Index own = 0;
    /// Whether any member has a halo.
    bool has_halos = false;
    /// The own nodes that are in the halo of others.
    std::vector<int> lent;
    /// For each node of the halo, its owner and its place in that member's `lent`.
    std::vector<std::array<int, 2>> borrowed;
    /// The sum over all members. Whoever spreads the drops sets it, so no other program compiles
    /// it.
    LinearMap (*node_sum)(const TriangleMesh&, const PairLoops&, const DefaultSum&) = nullptr;

    /// Gives the halo the values of its owners.
    Table refreshed(Table values) const {
        if (has_halos) {
            const std::vector<Packet> all = team.gather(packed(values, lent));
            for (Index k = 0; k < std::ssize(borrowed); ++k) {
                for (Index c = 0; c < values.cols(); ++c) {
                    values(own + k, c) = all[borrowed[k][0]][borrowed[k][1] * values.cols() + c];
                }
            }
        }
        return values;
    }
};

}  // namespace ferrodrop::detail
