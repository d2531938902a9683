/// Regular triangles in a flat polygon.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/editing/mesh_editor.hpp"
#include "ferrodrop/mesh/starts/triangulate.hpp"

namespace ferrodrop::detail {

/// They grow away from its sides, which stay whole. Its corners are the first nodes.
class Paving {
public:
    using Loop = std::vector<Vec3>;

    /// The first loop is the polygon. Any others are holes, and run the other way.
    /// @throws MeshError if they cross.
    Paving(const std::vector<Loop>& loops, double largest_edge)
        : largest_(largest_edge), editor_(cut_up(loops)) {
        for (const Loop& loop : loops) {
            for (std::size_t k = 0, count = loop.size(); k < count; ++k, ++corners_) {
                sizes_.push_back(distance(loop[(k + 1) % count], loop[(k + count - 1) % count]) /
                                 2);
            }
        }
        sizes_.resize(editor_.size());
        // The longest edges go first, so that the nodes spread evenly.
        for (double stretch = corners_; stretch > 1.3; stretch /= 1.15) {
            flip_edges();
            if (split_edges(std::max(stretch, 1.45))) {
                flip_edges();
                smooth();
            }
        }
        for (int round = 0; round < 4; ++round) {
            flip_edges();
            smooth();
        }
    }

    Surface surface() const { return editor_.surface(); }

private:
    /// Opens the hole that is nearest into the ring, by a slit between two nodes.
    static void take_in(std::vector<int>& ring, std::vector<std::vector<int>>& holes,
                        const Loop& x) {
        std::tuple<double, Index, Index, Index> nearest{HUGE_VAL, 0, 0, 0};
        for (Index r = 0; r < std::ssize(ring); ++r) {
            const bool has_slit = std::ranges::count(ring, ring[r]) > 1;
            for (Index h = 0; h < std::ssize(holes) && !has_slit; ++h) {
                for (Index k = 0; k < std::ssize(holes[h]); ++k) {
                    nearest = std::min(nearest, {distance(x[ring[r]], x[holes[h][k]]), r, h, k});
                }
            }
        }
        const auto [length, r, h, k] = nearest;
        std::vector<int>& hole = holes[h];
        std::ranges::rotate(hole, hole.begin() + k);
        hole.insert(hole.end(), {hole[0], ring[r]});
        ring.insert(ring.begin() + r + 1, hole.begin(), hole.end());
        holes.erase(holes.begin() + h);
    }

    static MeshEditor cut_up(const std::vector<Loop>& loops) {
        Loop polygon;
        std::vector<std::vector<int>> holes;
        for (const Loop& loop : loops) {
            std::vector<int>& nodes = holes.emplace_back(loop.size());
            std::iota(nodes.begin(), nodes.end(), polygon.size());
            polygon.insert(polygon.end(), loop.begin(), loop.end());
        }
        std::vector<int> ring = holes[0];
        for (holes.erase(holes.begin()); !holes.empty();) {
            take_in(ring, holes, polygon);
        }
        std::vector<std::array<int, 3>> triangles;
        if (!triangulate(polygon, ring, triangles)) {
            throw MeshError("a contact line crosses itself");
        }
        const Surface flat = surface_from(polygon, triangles);
        return {flat.positions, Topology(flat.faces, flat.positions.rows(), Ending::on_walls)};
    }

    const Vec3& x(int node) const { return editor_.point(node); }

    double size_at(const Vec3& point) const {
        constexpr double slope = 0.3;
        double size = largest_;
        for (int k = 0; k < corners_; ++k) {
            size = std::min(size, sizes_[k] + slope * distance(point, x(k)));
        }
        return size;
    }

    double stretch(int a, int b) const {
        return 2 * distance(x(a), x(b)) / (sizes_[a] + sizes_[b]);
    }

    /// Lawson's flips, which end in Delaunay's triangles.
    void flip_edges() {
        const auto cotangent = [&](int apex, int a, int b) {
            return (x(a) - x(apex)).dot(x(b) - x(apex)) /
                   doubled_area({x(apex), x(a), x(b)}).norm();
        };
        for (bool flipped = true; std::exchange(flipped, false);) {
            editor_.for_each_edge([&](int a, int b) {
                if (editor_.can_flip(a, b) &&
                    cotangent(editor_.left(a, b), a, b) + cotangent(editor_.right(a, b), a, b) <
                        -1e-6) {
                    editor_.flip(a, b);
                    flipped = true;
                }
            });
        }
    }

    bool split_edges(double longest) {
        const int old = editor_.size();
        std::vector<bool> changed(old);
        editor_.for_each_edge([&](int a, int b) {
            if (b >= old || editor_.along_line(a, b) || (changed[a] && changed[b])) {
                return;
            }
            // A chord between two corners would leave a node without an inner neighbour.
            if (stretch(a, b) > (b < corners_ && longest < 2 ? 0 : longest)) {
                const Vec3 point = x(a) + sizes_[a] / (sizes_[a] + sizes_[b]) * (x(b) - x(a));
                editor_.split(a, b, point);
                sizes_.push_back(size_at(point));
                changed[a] = changed[b] = true;
            }
        });
        return editor_.size() > old;
    }

    /// Each node goes to the centroid of its triangles, weighted by the density that is wanted.
    void smooth() {
        for (int node = corners_; node < editor_.size(); ++node) {
            if (editor_.is_ghost(node)) {
                continue;
            }
            const auto ring = editor_.ring(node);
            Vec3 shift(0, 0, 0);
            double weights = 0;
            for (std::size_t k = 0, previous = ring.size() - 1; k < ring.size(); previous = k++) {
                const int a = ring[previous];
                const int b = ring[k];
                const double weight = doubled_area({x(node), x(a), x(b)}).norm() /
                                      std::pow(sizes_[node] + sizes_[a] + sizes_[b], 3);
                shift += weight / 2 * (x(a) + x(b) - 2 * x(node));
                weights += weight;
            }
            const Vec3 to = x(node) + shift / weights;
            bool upright = true;
            for (std::size_t k = 0, previous = ring.size() - 1; k < ring.size(); previous = k++) {
                upright = upright &&
                          doubled_area({to, x(ring[previous]), x(ring[k])})
                                  .dot(doubled_area({x(node), x(ring[previous]), x(ring[k])})) > 0;
            }
            if (upright) {
                editor_.move(node, to);
                sizes_[node] = size_at(to);
            }
        }
    }

    int corners_ = 0;
    double largest_;
    MeshEditor editor_;
    std::vector<double> sizes_;
};

}  // namespace ferrodrop::detail
