/// Who neighbours whom on a consistently wound triangle surface.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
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

/// Whether a surface may end in contact lines.
enum class Ending : std::uint8_t { closed, on_walls };

class Topology {
public:
    /// @throws MeshError if the faces around some node do not form one fan. That is open only at a
    /// contact line.
    Topology(Faces faces, Index nodes, Ending ending = Ending::closed)
        : faces_(std::move(faces)),
          corners_({faces_.data(), static_cast<std::size_t>(faces_.size())}, nodes),
          bounds_(3 * nodes + 1) {
        const std::vector<Side> sides = first_rings(nodes, ending);
        gather_rings(sides, nodes);
        find_lines(sides, nodes);
        list_edges(nodes);
        label_drops(nodes);
    }

    const Faces& faces() const { return faces_; }
    /// Each edge once, as its lower and its higher node.
    const std::vector<std::array<int, 2>>& edges() const { return edges_; }
    const Drops& drops() const { return drops_; }

    /// The neighbours of a node, anticlockwise as seen from outside. On a contact line, the first
    /// is the next node of that line, and the last is the one before.
    std::span<const int> ring(Index node) const { return within(1, node); }

    /// The nodes at which the surface ends.
    const std::vector<int>& line() const { return line_; }
    Ending ending() const { return line_.empty() ? Ending::closed : Ending::on_walls; }
    /// Whether a node is at most so many edges, 0 to 3, from a line.
    bool near_line(Index node, int edges) const {
        return !depths_.empty() && depths_[node] <= edges;
    }
    bool on_line(Index node) const { return near_line(node, 0); }

    /// Calls visit(a, b) with the other two corners of each face at a node.
    template <std::invocable<int, int> Visit>
    void for_each_face(Index node, const Visit& visit) const {
        const auto others = ring(node);
        for (std::size_t k = on_line(node) ? 1 : 0; k < others.size(); ++k) {
            visit(others[(k + others.size() - 1) % others.size()], others[k]);
        }
    }

    /// What a quartic is fitted to. Beside a line, two rings would leave too few nodes.
    std::span<const int> support(Index node) const {
        return within(near_line(node, 1) ? 3 : 2, node);
    }

    /// The smooth piece of each node: its drop, or after those a wetted base.
    const std::vector<int>& pieces() const { return has_bases() ? pieces_ : drops_.of_node; }
    bool has_bases() const { return !pieces_.empty(); }
    /// Makes the pieces after these drops their bases, each of the drop that `owners` names.
    void close_drops(Drops drops, const std::vector<int>& owners) {
        pieces_ = std::move(drops_.of_node);
        for (std::size_t i = drops.of_node.size(); i < pieces_.size(); ++i) {
            drops.of_node.push_back(owners[pieces_[i] - drops.count]);
        }
        drops_ = std::move(drops);
    }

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
    FERRODROP_API std::vector<Side> first_rings(Index nodes, Ending ending) const;

    FERRODROP_API static void order_fan(std::span<Side> fan, Index node, Ending ending);

    /// Each thread lists the rings of a run of nodes, and the lists are then joined.
    FERRODROP_API void gather_rings(const std::vector<Side>& sides, Index nodes);

    /// Appends the node's three rings to the list, and notes their sizes in `bounds_`.
    void add_rings(int node, const std::vector<Side>& sides, std::vector<int>& seen_from,
                   std::vector<int>& list) {
        const auto add_neighbours = [&](int of) {
            const auto add = [&](int other) {
                if (std::exchange(seen_from[other], node) != node) {
                    list.push_back(other);
                }
            };
            for (int side = corners_.first(of); side < corners_.first(of + 1); ++side) {
                add(sides[side][0]);
            }
            add(sides[corners_.first(of + 1) - 1][1]);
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

    FERRODROP_API void find_lines(const std::vector<Side>& sides, Index nodes);

    FERRODROP_API void list_edges(Index nodes);

    FERRODROP_API void label_drops(Index nodes);

    static constexpr std::size_t hub_valence = 32;

    Faces faces_;
    detail::Incidence corners_;
    std::vector<std::array<int, 2>> edges_;
    std::vector<int> near_;
    std::vector<Index> bounds_;
    std::vector<int> line_;
    std::vector<std::uint8_t> depths_;
    std::vector<int> pieces_;
    Drops drops_;
    std::shared_ptr<const detail::Share> share_;
    std::shared_ptr<const Memo> memo_ = std::make_shared<const Memo>();
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
namespace ferrodrop {

FERRODROP_API std::vector<Topology::Side> Topology::first_rings(Index nodes, Ending ending) const {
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
        order_fan({first, last}, node, ending);
    });
    return sides;
}

FERRODROP_API void Topology::order_fan(std::span<Side> fan, Index node, Ending ending) {
    if (fan.empty()) {
        throw MeshError(detail::text("vertex ", node, " belongs to no face"));
    }
    const auto begins = [&](Side side) {
        return std::ranges::none_of(fan, [&](Side other) { return other[1] == side[0]; });
    };
    const auto start = ending == Ending::on_walls ? std::ranges::find_if(fan, begins) : fan.end();
    const bool open = start != fan.end();
    // In a closed fan the lowest neighbour comes first, however the faces are listed.
    std::iter_swap(fan.begin(),
                   open ? start : std::min_element(fan.begin(), fan.end(), [](Side a, Side b) {
                       return a[0] < b[0];
                   }));
    bool whole = open || fan.size() >= 3;
    for (auto side = fan.begin(); whole && side + 1 != fan.end(); ++side) {
        const auto next =
            std::find_if(side + 1, fan.end(), [&](const auto& s) { return s[0] == (*side)[1]; });
        whole = next != fan.end();
        if (whole) {
            std::iter_swap(side + 1, next);
        }
    }
    if (!whole || (!open && fan.back()[1] != fan.front()[0])) {
        throw MeshError(detail::text("the surface is not manifold: the faces at vertex ", node,
                                     " do not form one closed fan"));
    }
}

FERRODROP_API void Topology::find_lines(const std::vector<Side>& sides, Index nodes) {
    for (int node = 0; node < nodes; ++node) {
        if (sides[corners_.first(node + 1) - 1][1] != sides[corners_.first(node)][0]) {
            line_.push_back(node);
        }
    }
    depths_.assign(line_.empty() ? 0 : nodes, 4);
    for (int depth = 3; depth >= 0; --depth) {
        for (const int& node : line_) {
            for (const int other : depth > 0 ? within(depth, node) : std::span(&node, 1)) {
                depths_[other] = depth;
            }
        }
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
