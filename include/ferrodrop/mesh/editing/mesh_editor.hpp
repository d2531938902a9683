/// Local edits of a triangle surface. Each keeps it manifold and wound outward, and opens no hole.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <span>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/starts/subdivide.hpp"
#include "ferrodrop/mesh/triangles/rings.hpp"
#include "ferrodrop/mesh/triangles/surface_point.hpp"
#include "ferrodrop/mesh/triangles/triangle_mesh.hpp"

namespace ferrodrop {

/// The point of the mesh's smooth surface beneath `point`, where a new or moved node belongs.
/// The search starts from a node nearby, so it never jumps to a facing sheet.
inline Vec3 point_on_surface(const TriangleMesh& mesh, const Vec3& point, int near_node) {
    return detail::lifted(
        mesh, detail::nearest_on_faces(mesh.positions(), mesh.topology(), point, near_node));
}

namespace detail {

/// Each line as its nodes, in the order that has the surface on the left.
inline std::vector<std::vector<int>> line_loops(const Topology& topology) {
    std::vector<std::vector<int>> loops;
    std::vector<bool> seen(topology.drops().of_node.size());
    for (int node : topology.line()) {
        if (!seen[node]) {
            for (loops.emplace_back(); !seen[node]; node = topology.ring(node)[0]) {
                seen[node] = true;
                loops.back().push_back(node);
            }
        }
    }
    return loops;
}

}  // namespace detail

/// The edge from a to b has the face (a, b, left) on one side and (a, right, b) on the other. Each
/// contact line is closed by a ghost, a node without a place that is in the ring of all its nodes.
class MeshEditor {
public:
    MeshEditor(const Vectors& positions, const Topology& topology)
        : rings_(positions.rows()), due_(positions.rows()) {
        due_.reserve(2 * positions.rows());
        points_.reserve(2 * positions.rows());
        for (Index i = 0; i < positions.rows(); ++i) {
            points_.push_back(at(positions, i));
            rings_.append(topology.ring(i));
        }
        first_ghost_ = size();
        for (std::vector<int>& loop : detail::line_loops(topology)) {
            std::ranges::reverse(loop);
            for (const int node : loop) {
                rings_.insert(node, valence(node), size());
            }
            rings_.append(loop);
            points_.emplace_back(NAN, NAN, NAN);
            due_.push_back(idle);
        }
        ghosts_ = size() - first_ghost_;
    }

    explicit MeshEditor(const TriangleMesh& mesh) : MeshEditor(mesh.positions(), mesh.topology()) {}

    /// Counts removed nodes too, whose rings are empty.
    int size() const { return static_cast<int>(points_.size()); }
    const Vec3& point(int node) const { return points_[node]; }
    void move(int node, const Vec3& to) { points_[node] = to; }
    /// The neighbours, anticlockwise as seen from outside, until the next edit.
    std::span<const int> ring(int node) const { return rings_[node]; }
    int valence(int node) const { return static_cast<int>(rings_[node].size()); }
    bool adjacent(int a, int b) const { return place(a, b) < valence(a); }
    int left(int a, int b) const { return rings_[a][(place(a, b) + 1) % valence(a)]; }
    int right(int a, int b) const { return left(b, a); }

    bool is_ghost(int node) const { return node >= first_ghost_ && node < first_ghost_ + ghosts_; }
    bool on_line(int node) const {
        return ghosts_ > 0 && std::ranges::any_of(ring(node), [&](int n) { return is_ghost(n); });
    }
    bool along_line(int a, int b) const {
        return ghosts_ > 0 && (is_ghost(left(a, b)) || is_ghost(right(a, b)));
    }

    /// Calls visit(a, b) for each edge whose lower node a exists now. It may edit the mesh.
    template <std::invocable<int, int> Visit>
    void for_each_edge(const Visit& visit) {
        for (int a = 0, end = size(); a < end; ++a) {
            for (int k = 0; k < valence(a); ++k) {
                if (is_edge(a, rings_[a][k])) {
                    visit(a, int{rings_[a][k]});
                }
            }
        }
    }

    /// Calls edit(a, b) in that order for the edges that are `wanted`. Threads search for them
    /// first; the edits follow one by one, and have the edges at `revisit`ed nodes judged again.
    template <std::predicate<int, int> Wanted, std::invocable<int, int> Edit>
    void edit_edges(const Wanted& wanted, const Edit& edit) {
        detail::parallel_for(size(), 256, [&](Index node) {
            const int a = static_cast<int>(node);
            const auto others = ring(a);
            due_[a] = std::any_of(others.begin(), others.end(),
                                  [&](int b) { return is_edge(a, b) && wanted(a, b); })
                          ? found
                          : idle;
        });
        for_each_edge([&](int a, int b) {
            if ((due_[a] != idle || due_[b] == changed) && wanted(a, b)) {
                edit(a, b);
            }
        });
    }

    void revisit(int node) { due_[node] = changed; }

    /// Calls relocate(node) for the chosen nodes, as if one by one in their order. It may read the
    /// node's ring and move the node. Those that need not wait for each other go to threads.
    template <std::predicate<int> Chosen, std::invocable<int> Relocate>
    void move_nodes(const Chosen& chosen, const Relocate& relocate) {
        // A node's turn follows those of its lower neighbours. Turn 0 is for the nodes left out.
        std::vector<int> turn(size());
        int last = 0;
        for (int node = 0; node < size(); ++node) {
            if (!is_ghost(node) && chosen(node)) {
                for (const int other : ring(node)) {
                    turn[node] = std::max(turn[node], turn[other] + 1);
                }
                last = std::max(last, turn[node]);
            }
        }
        const detail::Incidence by_turn(turn, last + 1);
        for (int now = 1; now <= last; ++now) {
            const auto nodes = by_turn.places(now);
            detail::parallel_for(std::ssize(nodes), 32, [&](Index k) { relocate(nodes[k]); });
        }
    }

    bool can_flip(int a, int b) const {
        return valence(a) > 3 && valence(b) > 3 && !along_line(a, b) &&
               !adjacent(left(a, b), right(a, b));
    }

    /// Replaces the edge by the other diagonal. Needs can_flip.
    void flip(int a, int b) {
        const int c = left(a, b);
        const int d = right(a, b);
        rings_.erase(a, place(a, b));
        rings_.erase(b, place(b, a));
        insert_after(c, a, d);
        insert_after(d, b, c);
    }

    /// Puts a new node on the edge and returns it.
    int split(int a, int b, const Vec3& where) {
        const int c = left(a, b);
        const int d = right(a, b);
        const int middle = size();
        points_.push_back(where);
        due_.push_back(changed);
        rings_.append(std::array{b, c, a, d});
        rings_.entry(a, place(a, b)) = middle;
        rings_.entry(b, place(b, a)) = middle;
        insert_after(c, a, middle);
        insert_after(d, b, middle);
        return middle;
    }

    /// The ends may share no neighbours but the two opposite nodes, or the surface would pinch.
    bool can_collapse(int a, int b) const {
        const auto others = ring(a);
        const auto shared =
            std::count_if(others.begin(), others.end(), [&](int n) { return adjacent(b, n); });
        return shared == 2 && valence(left(a, b)) > 3 && valence(right(a, b)) > 3;
    }

    /// The ring that a has after collapse(a, b), until the next call.
    std::span<const int> merged_ring(int a, int b) {
        merged_.clear();
        for (const auto& [node, other] : {std::pair{a, b}, std::pair{b, a}}) {
            for (int k = 1, first = place(node, other); k < valence(node) - 1; ++k) {
                merged_.push_back(rings_[node][(first + k) % valence(node)]);
            }
        }
        return merged_;
    }

    /// Merges b into a. Needs can_collapse.
    void collapse(int a, int b, const Vec3& where) {
        const auto merged = merged_ring(a, b);
        for (const int opposite : {left(a, b), right(a, b)}) {
            rings_.erase(opposite, place(opposite, b));
        }
        for (const int other : merged) {
            if (adjacent(other, b)) {
                rings_.entry(other, place(other, b)) = a;
            }
        }
        rings_.assign(a, merged);
        rings_.assign(b, {});
        points_[a] = where;
    }

    /// The nodes that are left keep their order, and new ones follow. The drops keep their numbers
    /// if each collapse keeps the lower of its nodes.
    Surface surface() const {
        std::vector<Vec3> kept;
        kept.reserve(size());
        std::vector<int> number(size());
        for (int node = 0; node < size(); ++node) {
            number[node] = static_cast<int>(kept.size());
            if (valence(node) > 0 && !is_ghost(node)) {
                kept.push_back(points_[node]);
            }
        }
        std::vector<std::array<int, 3>> triangles;
        triangles.reserve(2 * kept.size());
        for (int a = 0; a < size(); ++a) {
            for (int k = 0; k < valence(a); ++k) {
                const int b = rings_[a][k];
                const int c = rings_[a][(k + 1) % valence(a)];
                if (is_edge(a, b) && is_edge(a, c)) {
                    triangles.push_back({number[a], number[b], number[c]});
                }
            }
        }
        return detail::surface_from(kept, triangles);
    }

private:
    static constexpr int idle = 0, found = 1, changed = 2;

    /// As seen from its lower node.
    bool is_edge(int a, int b) const { return a < b && !is_ghost(a) && !is_ghost(b); }

    int place(int node, int neighbour) const {
        const auto others = ring(node);
        return static_cast<int>(std::find(others.begin(), others.end(), neighbour) -
                                others.begin());
    }
    void insert_after(int node, int neighbour, int added) {
        rings_.insert(node, place(node, neighbour) + 1, added);
    }

    std::vector<Vec3> points_;
    detail::Rings rings_;
    /// Why `edit_edges` looks at each node.
    std::vector<int> due_;
    std::vector<int> merged_;
    int first_ghost_ = 0, ghosts_ = 0;
};

}  // namespace ferrodrop
