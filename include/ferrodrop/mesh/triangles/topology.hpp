/// Who neighbours whom on a closed, consistently wound triangle surface.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "ferrodrop/core/incidence.hpp"
#include "ferrodrop/core/memo.hpp"
#include "ferrodrop/core/parallel.hpp"
#include "ferrodrop/core/per_drop.hpp"
#include "ferrodrop/mesh/triangles/share.hpp"

namespace ferrodrop {

class Topology {
public:
    /// @throws MeshError if the faces around some node do not form one closed fan.
    Topology(Faces faces, Index nodes)
        : faces_(std::move(faces)),
          corners_({faces_.data(), static_cast<std::size_t>(faces_.size())}, nodes),
          bounds_(3 * nodes + 1) {
        gather_rings(first_rings(nodes), nodes);
        list_edges(nodes);
        label_drops(nodes);
    }

    const Faces& faces() const { return faces_; }
    /// Each edge once, as its lower and its higher node.
    const std::vector<std::array<int, 2>>& edges() const { return edges_; }
    const Drops& drops() const { return drops_; }

    /// The neighbours of a node, anticlockwise as seen from outside.
    std::span<const int> ring(Index node) const { return within(1, node); }

    /// The nodes up to `rings` (1 to 3) edges away, ring by ring.
    std::span<const int> within(int rings, Index node) const {
        return {near_.data() + bounds_[3 * node], near_.data() + bounds_[3 * node + rings]};
    }

    /// Where `faces()` names each node: corner c of face f is its entry c * faces().rows() + f.
    const detail::Incidence& corners() const { return corners_; }
    /// Makes these some of the drops of a run; see Drops. A share ties their nodes to the others'.
    void place_in_run(std::vector<int> numbers, int in_run,
                      std::shared_ptr<const Membership> membership = {},
                      std::shared_ptr<const detail::Share> share = {}) {
        drops_.numbers = std::move(numbers);
        drops_.in_run = in_run;
        drops_.membership = std::move(membership);
        share_ = std::move(share);
    }

    /// It must list these drops, in their order.
    void set_family(std::shared_ptr<const Family> family) { drops_.family = std::move(family); }

    /// Null, unless other processes hold the rest of the surface.
    const std::shared_ptr<const detail::Share>& share() const { return share_; }

    /// For what depends on the connections alone.
    const Memo& memo() const { return *memo_; }

private:
    /// The far side of a face, as seen from one of its corners.
    using Side = std::array<int, 2>;

    /// The sides around each node in their order, listed as the corners are.
    FERRODROP_API std::vector<Side> first_rings(Index nodes) const;

    FERRODROP_API static void order_fan(std::span<Side> fan, Index node);

    /// Each thread lists the rings of a run of nodes, and the lists are then joined.
    FERRODROP_API void gather_rings(const std::vector<Side>& sides, Index nodes);

    /// Appends the node's three rings to the list, and notes their sizes in `bounds_`.
    void add_rings(int node, const std::vector<Side>& sides, std::vector<int>& seen_from,
                   std::vector<int>& list) {
        const auto add_neighbours = [&](int of) {
            for (int side = corners_.first(of); side < corners_.first(of + 1); ++side) {
                if (std::exchange(seen_from[sides[side][0]], node) != node) {
                    list.push_back(sides[side][0]);
                }
            }
        };
        seen_from[node] = node;
        Index next = std::ssize(list);
        add_neighbours(node);
        bounds_[3 * node + 1] = std::ssize(list) - next;
        for (int level = 2; level <= 3; ++level) {
            const Index end = std::ssize(list);
            for (; next < end; ++next) {
                // A hub would make the outer rings of all its neighbours as large as its own.
                if (corners_.places(list[next]).size() <= hub_valence) {
                    add_neighbours(list[next]);
                }
            }
            bounds_[3 * node + level] = std::ssize(list) - end;
        }
    }

    FERRODROP_API void list_edges(Index nodes);

    FERRODROP_API void label_drops(Index nodes);

    static constexpr std::size_t hub_valence = 32;

    Faces faces_;
    detail::Incidence corners_;
    std::vector<std::array<int, 2>> edges_;
    std::vector<int> near_;
    std::vector<Index> bounds_;
    Drops drops_;
    std::shared_ptr<const detail::Share> share_;
    std::shared_ptr<const Memo> memo_ = std::make_shared<const Memo>();
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

FERRODROP_API std::vector<Topology::Side> Topology::first_rings(Index nodes) const {
    std::vector<Side> sides(faces_.size());
    const auto after = [&](Index entry) {
        return entry + faces_.rows() - (entry < 2 * faces_.rows() ? 0 : faces_.size());
    };
    detail::parallel_for(nodes, 512, [&](Index node) {
        Side* const first = sides.data() + corners_.first(node);
        Side* last = first;
        for (const int entry : corners_.places(node)) {
            *last++ = {faces_(after(entry)), faces_(after(after(entry)))};
        }
        order_fan({first, last}, node);
    });
    return sides;
}

FERRODROP_API void Topology::order_fan(std::span<Side> fan, Index node) {
    if (fan.empty()) {
        throw MeshError(detail::text("vertex ", node, " belongs to no face"));
    }
    // The lowest neighbour comes first, however the faces are listed.
    std::iter_swap(fan.begin(), std::min_element(fan.begin(), fan.end(),
                                                 [](Side a, Side b) { return a[0] < b[0]; }));
    bool closed = fan.size() >= 3;
    for (auto side = fan.begin(); closed && side + 1 != fan.end(); ++side) {
        const auto next =
            std::find_if(side + 1, fan.end(), [&](const auto& s) { return s[0] == (*side)[1]; });
        closed = next != fan.end();
        if (closed) {
            std::iter_swap(side + 1, next);
        }
    }
    if (!closed || fan.back()[1] != fan.front()[0]) {
        throw MeshError(detail::text("the surface is not manifold: the faces at vertex ", node,
                                     " do not form one closed fan"));
    }
}

FERRODROP_API void Topology::gather_rings(const std::vector<Side>& sides, Index nodes) {
    const Index parts = std::min<Index>(thread_count(), nodes / 512 + 1);
    const auto start = [&](Index part) { return static_cast<int>(part * nodes / parts); };
    std::vector<std::vector<int>> lists(parts);
    detail::parallel_for(parts, 1, [&](Index part) {
        std::vector<int> seen_from(nodes, -1);
        std::vector<int> list;
        list.reserve(40 * (nodes / parts + 1));
        for (int node = start(part); node < start(part + 1); ++node) {
            add_rings(node, sides, seen_from, list);
        }
        lists[part] = std::move(list);
    });
    std::partial_sum(bounds_.begin(), bounds_.end(), bounds_.begin());
    near_.resize(bounds_.back());
    detail::parallel_for(parts, 1, [&](Index part) {
        std::copy(lists[part].begin(), lists[part].end(), near_.begin() + bounds_[3 * start(part)]);
    });
}

FERRODROP_API void Topology::list_edges(Index nodes) {
    edges_.reserve(faces_.size() / 2);
    for (int node = 0; node < nodes; ++node) {
        for (const int other : ring(node)) {
            if (node < other) {
                edges_.push_back({node, other});
            }
        }
    }
}

FERRODROP_API void Topology::label_drops(Index nodes) {
    drops_.of_node.assign(nodes, -1);
    std::vector<int> open;
    for (int seed = 0; seed < nodes; ++seed) {
        if (drops_.of_node[seed] < 0) {
            drops_.of_node[seed] = drops_.count++;
            open.push_back(seed);
        }
        while (!open.empty()) {
            const int node = open.back();
            open.pop_back();
            for (const int other : ring(node)) {
                if (drops_.of_node[other] < 0) {
                    drops_.of_node[other] = drops_.of_node[node];
                    open.push_back(other);
                }
            }
        }
    }
}

}  // namespace ferrodrop
#endif
