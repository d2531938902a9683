/// Which member of a Team has which drops. It follows from the positions alone, so a resumed run
/// finds the division that it had.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "ferrodrop/core/bounds.hpp"
#include "ferrodrop/core/per_drop.hpp"
#include "ferrodrop/mesh/starts/surface.hpp"

namespace ferrodrop::detail {

class Division {
public:
    /// A member gets copies of at least the drops within `reach` of its own. One that is left
    /// without a drop gets a copy of the first, so that it has a mesh.
    FERRODROP_API Division(const Vectors& positions, const Faces& faces, const Drops& drops,
                           int members, int rank, double reach);

    bool operator==(const Division&) const = default;

    std::vector<int> owners;
    /// Whether a drop is in any member's halo, and in this member's.
    std::vector<bool> lent, borrowed;

private:
    struct Box : Bounds {
        Index nodes = 0;
        double longest_edge = 0;

        /// Drops need each other's shapes within two edges, and a step at most halves a gap.
        bool is_near(const Box& other, double reach) const {
            const Vec3 apart = from_entries<Vec3>([&](int c) {
                return std::max({0.0, low[c] - other.high[c], other.low[c] - high[c]});
            });
            return apart.norm() < 2 * std::max({2 * longest_edge, 2 * other.longest_edge, reach});
        }
    };

    FERRODROP_API static std::vector<Box> boxes_of(const Vectors& x, const Faces& faces,
                                                   const Drops& drops);

    /// Cuts across the longest side, so that each member gets about as many nodes.
    FERRODROP_API void bisect(const std::vector<Box>& boxes, std::span<int> drops, int first,
                              int members);
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop::detail {

FERRODROP_API void Division::bisect(const std::vector<Box>& boxes, std::span<int> drops, int first,
                                    int members) {
    if (members == 1) {
        for (const int drop : drops) {
            owners[drop] = first;
        }
        return;
    }
    // Places are rounded, lest drops in one plane change their owners at every step.
    const auto place = [&](int drop) {
        const Vec3 centre = boxes[drop].centre();
        return from_entries<Vec3>([&](int c) { return std::floor(centre[c] + 1 / pi); });
    };
    Bounds bounds;
    Index nodes = 0;
    for (const int drop : drops) {
        bounds.add(place(drop));
        nodes += boxes[drop].nodes;
    }
    std::ranges::sort(drops, {}, [&, axis = bounds.longest_side()](int drop) {
        return std::pair{place(drop)[axis], drop};
    });
    const int lower = members / 2;
    Index cut = 0;
    for (Index taken = 0;
         cut < lower || (cut < std::ssize(drops) - (members - lower) &&
                         (taken + boxes[drops[cut]].nodes / 2) * members < nodes * lower);
         ++cut) {
        taken += boxes[drops[cut]].nodes;
    }
    bisect(boxes, drops.first(cut), first, lower);
    bisect(boxes, drops.subspan(cut), first + lower, members - lower);
}

FERRODROP_API Division::Division(const Vectors& positions, const Faces& faces, const Drops& drops,
                                 int members, int rank, double reach)
    : owners(drops.count), lent(drops.count), borrowed(drops.count) {
    lent[0] = drops.count < members;
    borrowed[0] = rank >= drops.count;
    const std::vector<Box> boxes = boxes_of(positions, faces, drops);
    std::vector<int> order(drops.count);
    std::iota(order.begin(), order.end(), 0);
    bisect(boxes, order, 0, std::min(members, drops.count));
    for (int a = 0; a < drops.count; ++a) {
        for (int b = 0; b < drops.count; ++b) {
            if (owners[a] != owners[b] && boxes[a].is_near(boxes[b], reach)) {
                lent[a] = true;
                borrowed[a] = borrowed[a] || owners[b] == rank;
            }
        }
    }
}

FERRODROP_API std::vector<Division::Box> Division::boxes_of(const Vectors& x, const Faces& faces,
                                                            const Drops& drops) {
    std::vector<Box> boxes(drops.count);
    for (Index i = 0; i < x.rows(); ++i) {
        boxes[drops.of_node[i]].add(at(x, i));
        ++boxes[drops.of_node[i]].nodes;
    }
    for (Index f = 0; f < faces.rows(); ++f) {
        double& longest = boxes[drops.of_node[faces(f, 0)]].longest_edge;
        longest = std::max(longest, distance(at(x, faces(f, 0)), at(x, faces(f, 1))));
    }
    return boxes;
}

}  // namespace ferrodrop::detail
#endif
