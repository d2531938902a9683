/// Who neighbours whom on a closed, consistently wound triangle surface.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "ferrodrop/core/arrays.hpp"
#include "ferrodrop/core/errors.hpp"
#include "ferrodrop/core/per_drop.hpp"

namespace ferrodrop {

class Topology {
public:
    /// @throws MeshError if the faces around some node do not form one closed fan.
    Topology(Faces faces, Index nodes) : faces_(std::move(faces)) {
        const auto fans = ordered_fans(nodes);
        gather_rings(fans, nodes);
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

private:
    struct Fans {
        std::vector<int> first;
        /// The far side of each face at a node.
        std::vector<std::array<int, 2>> sides;
    };

    Fans ordered_fans(Index nodes) const {
        Fans fans{std::vector<int>(nodes + 1), std::vector<std::array<int, 2>>(faces_.size())};
        for (Index entry = 0; entry < faces_.size(); ++entry) {
            ++fans.first[faces_(entry) + 1];
        }
        std::partial_sum(fans.first.begin(), fans.first.end(), fans.first.begin());
        std::vector<int> filled = fans.first;
        for (Index f = 0; f < faces_.rows(); ++f) {
            for (int c = 0; c < 3; ++c) {
                fans.sides[filled[faces_(f, c)]++] = {faces_(f, (c + 1) % 3),
                                                      faces_(f, (c + 2) % 3)};
            }
        }
        for (Index node = 0; node < nodes; ++node) {
            order_fan({fans.sides.data() + fans.first[node], fans.sides.data() + filled[node]},
                      node);
        }
        return fans;
    }

    static void order_fan(std::span<std::array<int, 2>> fan, Index node) {
        if (fan.empty()) {
            throw MeshError(detail::text("vertex ", node, " belongs to no face"));
        }
        bool closed = fan.size() >= 3;
        for (auto side = fan.begin(); closed && side + 1 != fan.end(); ++side) {
            const auto next = std::find_if(side + 1, fan.end(),
                                           [&](const auto& s) { return s[0] == (*side)[1]; });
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

    void gather_rings(const Fans& fans, Index nodes) {
        std::vector<int> seen_from(nodes, -1);
        near_.reserve(40 * nodes);
        bounds_.push_back(0);
        for (int node = 0; node < nodes; ++node) {
            const auto add_neighbours = [&](int of) {
                for (int side = fans.first[of]; side < fans.first[of + 1]; ++side) {
                    const int other = fans.sides[side][0];
                    if (std::exchange(seen_from[other], node) != node) {
                        near_.push_back(other);
                    }
                }
            };
            seen_from[node] = node;
            add_neighbours(node);
            bounds_.push_back(std::ssize(near_));
            for (int level = 1; level < 3; ++level) {
                for (Index k = bounds_[3 * node + level - 1]; k < bounds_[3 * node + level]; ++k) {
                    // A hub would make the outer rings of all its neighbours as large as its own.
                    const int inner = near_[k];
                    if (fans.first[inner + 1] - fans.first[inner] <= hub_valence) {
                        add_neighbours(inner);
                    }
                }
                bounds_.push_back(std::ssize(near_));
            }
            for (const int other : ring(node)) {
                if (node < other) {
                    edges_.push_back({node, other});
                }
            }
        }
    }

    void label_drops(Index nodes) {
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

    static constexpr int hub_valence = 32;

    Faces faces_;
    std::vector<std::array<int, 2>> edges_;
    std::vector<int> near_;
    std::vector<Index> bounds_;
    Drops drops_;
};

}  // namespace ferrodrop
