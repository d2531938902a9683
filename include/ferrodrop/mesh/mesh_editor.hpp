/// Local edits of a closed triangle surface. Each keeps it closed, manifold and wound outward.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/subdivide.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop {

/// The edge from a to b has the face (a, b, left) on one side and (a, right, b) on the other.
class MeshEditor {
public:
    MeshEditor(const Vectors& positions, const Topology& topology) {
        for (Index i = 0; i < positions.rows(); ++i) {
            const auto neighbours = topology.ring(i);
            points_.push_back(at(positions, i));
            rings_.emplace_back(neighbours.begin(), neighbours.end());
        }
    }
    explicit MeshEditor(const TriangleMesh& mesh) : MeshEditor(mesh.positions(), mesh.topology()) {}

    /// Counts removed nodes too, whose rings are empty.
    int size() const { return static_cast<int>(points_.size()); }
    const Vec3& point(int node) const { return points_[node]; }
    void move(int node, const Vec3& to) { points_[node] = to; }
    /// The neighbours, anticlockwise as seen from outside.
    const std::vector<int>& ring(int node) const { return rings_[node]; }
    int valence(int node) const { return static_cast<int>(rings_[node].size()); }
    bool adjacent(int a, int b) const { return place(a, b) < valence(a); }
    int left(int a, int b) const { return rings_[a][(place(a, b) + 1) % valence(a)]; }
    int right(int a, int b) const { return left(b, a); }

    /// Calls visit(a, b) for each edge whose lower node a exists now. It may edit the mesh.
    template <std::invocable<int, int> Visit>
    void for_each_edge(const Visit& visit) {
        for (int a = 0, end = size(); a < end; ++a) {
            for (int k = 0; k < valence(a); ++k) {
                if (a < rings_[a][k]) {
                    visit(a, int{rings_[a][k]});
                }
            }
        }
    }

    bool can_flip(int a, int b) const {
        return valence(a) > 3 && valence(b) > 3 && !adjacent(left(a, b), right(a, b));
    }

    /// Replaces the edge by the other diagonal. Needs can_flip.
    void flip(int a, int b) {
        const int c = left(a, b);
        const int d = right(a, b);
        std::erase(rings_[a], b);
        std::erase(rings_[b], a);
        insert_after(c, a, d);
        insert_after(d, b, c);
    }

    /// Puts a new node on the edge and returns it.
    int split(int a, int b, const Vec3& where) {
        const int c = left(a, b);
        const int d = right(a, b);
        const int middle = size();
        points_.push_back(where);
        rings_.push_back({b, c, a, d});
        rings_[a][place(a, b)] = middle;
        rings_[b][place(b, a)] = middle;
        insert_after(c, a, middle);
        insert_after(d, b, middle);
        return middle;
    }

    /// The ends may share no neighbours but the two opposite nodes, or the surface would pinch.
    bool can_collapse(int a, int b) const {
        const auto shared = std::ranges::count_if(rings_[a], [&](int n) { return adjacent(b, n); });
        return shared == 2 && valence(left(a, b)) > 3 && valence(right(a, b)) > 3;
    }

    /// The ring that a has after collapse(a, b).
    void merged_ring(int a, int b, std::vector<int>& merged) const {
        merged.clear();
        for (const auto& [node, other] : {std::pair{a, b}, std::pair{b, a}}) {
            for (int k = 1, first = place(node, other); k < valence(node) - 1; ++k) {
                merged.push_back(rings_[node][(first + k) % valence(node)]);
            }
        }
    }

    /// Merges b into a. Needs can_collapse.
    void collapse(int a, int b, const Vec3& where) {
        std::vector<int> merged;
        merged_ring(a, b, merged);
        std::erase(rings_[left(a, b)], b);
        std::erase(rings_[right(a, b)], b);
        for (const int other : merged) {
            std::ranges::replace(rings_[other], b, a);
        }
        rings_[a] = std::move(merged);
        rings_[b].clear();
        points_[a] = where;
    }

    /// The nodes that are left keep their order, and new ones follow. The drops keep their numbers
    /// if each collapse keeps the lower of its nodes.
    Surface surface() const {
        std::vector<Vec3> kept;
        std::vector<int> number(size());
        for (int node = 0; node < size(); ++node) {
            number[node] = static_cast<int>(kept.size());
            if (valence(node) > 0) {
                kept.push_back(points_[node]);
            }
        }
        std::vector<std::array<int, 3>> triangles;
        for (int a = 0; a < size(); ++a) {
            for (int k = 0; k < valence(a); ++k) {
                const int b = rings_[a][k];
                const int c = rings_[a][(k + 1) % valence(a)];
                if (a < b && a < c) {
                    triangles.push_back({number[a], number[b], number[c]});
                }
            }
        }
        return detail::surface_from(kept, triangles);
    }

private:
    int place(int node, int neighbour) const {
        return static_cast<int>(std::ranges::find(rings_[node], neighbour) - rings_[node].begin());
    }
    void insert_after(int node, int neighbour, int added) {
        rings_[node].insert(rings_[node].begin() + place(node, neighbour) + 1, added);
    }

    std::vector<Vec3> points_;
    std::vector<std::vector<int>> rings_;
};

}  // namespace ferrodrop
