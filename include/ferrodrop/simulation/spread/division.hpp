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
#include "ferrodrop/mesh/surface.hpp"

namespace ferrodrop::detail {

class Division {
public:
    /// @throws InputError if there are fewer drops than members.
    Division(const Vectors& positions, const Faces& faces, const Drops& drops, int members,
             int rank)
        : owners(drops.count), lent(drops.count), borrowed(drops.count) {
        if (drops.count < members) {
            throw InputError(text(drops.count, " drops cannot be spread over ", members, " ranks"));
        }
        const std::vector<Box> boxes = boxes_of(positions, faces, drops);
        std::vector<int> order(drops.count);
        std::iota(order.begin(), order.end(), 0);
        bisect(boxes, order, 0, members);
        for (int a = 0; a < drops.count; ++a) {
            for (int b = 0; b < drops.count; ++b) {
                if (owners[a] != owners[b] && boxes[a].is_near(boxes[b])) {
                    lent[a] = true;
                    borrowed[a] = borrowed[a] || owners[b] == rank;
                }
            }
        }
    }

    bool operator==(const Division&) const = default;

    std::vector<int> owners;
    /// Whether a drop is in any member's halo, and in this member's.
    std::vector<bool> lent, borrowed;

private:
    struct Box : Bounds {
        Index nodes = 0;
        double longest_edge = 0;

        /// Drops need each other's shapes within two edges, and a step at most halves a gap.
        bool is_near(const Box& other) const {
            const Vec3 apart = from_entries<Vec3>([&](int c) {
                return std::max({0.0, low[c] - other.high[c], other.low[c] - high[c]});
            });
            return apart.norm() < 4 * std::max(longest_edge, other.longest_edge);
        }
    };

    static std::vector<Box> boxes_of(const Vectors& x, const Faces& faces, const Drops& drops) {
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

    /// Cuts across the longest side, so that each member gets about as many nodes.
    void bisect(const std::vector<Box>& boxes, std::span<int> drops, int first, int members) {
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
};

}  // namespace ferrodrop::detail
