/// The flat triangles that close the wetted bases of a mesh.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/editing/mesh_editor.hpp"
#include "ferrodrop/mesh/starts/components.hpp"
#include "ferrodrop/mesh/starts/triangulate.hpp"

namespace ferrodrop::detail {

/// Fills a flat polygon with regular triangles, which grow away from its sides. Its corners stay
/// the first nodes, and its sides stay whole.
class Paving {
public:
    /// @throws MeshError if the polygon crosses itself.
    Paving(const std::vector<Vec3>& polygon, double largest_edge)
        : corners_(std::ssize(polygon)), largest_(largest_edge), editor_(cut_up(polygon)) {
        for (Index k = 0; k < corners_; ++k) {
            sizes_.push_back(
                distance(polygon[(k + 1) % corners_], polygon[(k + corners_ - 1) % corners_]) / 2);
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
    static MeshEditor cut_up(const std::vector<Vec3>& polygon) {
        std::vector<int> ring(polygon.size());
        std::iota(ring.begin(), ring.end(), 0);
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
        for (int node = corners_ + 1; node < editor_.size(); ++node) {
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

    int corners_;
    double largest_;
    MeshEditor editor_;
    std::vector<double> sizes_;
};

class Bases {
public:
    /// @throws MeshError if a base has a hole.
    Bases(const Vectors& positions, const Topology& topology) {
        std::vector<Surface> parts{{positions, topology.faces()}};
        std::vector<int> owners;
        for (std::vector<int>& loop : line_loops(topology)) {
            std::ranges::reverse(loop);
            std::vector<Vec3> polygon;
            double area = 0;
            for (const int node : loop) {
                polygon.push_back(at(positions, node));
                area += at(positions, topology.ring(node)[0]).cross(polygon.back()).z() / 2;
            }
            if (area * (positions(topology.ring(loop[0])[1], 2) - polygon[0].z()) > 0) {
                throw MeshError(
                    "the field needs the wetted base of a drop, but that has a dry hole");
            }
            parts.push_back(Paving(polygon, std::sqrt(std::abs(area)) / 8).surface());
            owners.push_back(topology.drops().of_node[loop[0]]);
            bases_.push_back({std::move(loop), parts.back().positions});
        }
        Surface all = joined(parts);
        Topology links(std::move(all.faces), all.positions.rows(), Ending::on_walls);
        links.close_drops(topology.drops(), owners);
        whole_.emplace(std::move(all.positions), std::move(links), Geometry::curved);
    }

    /// A mesh of the same triangles, with the bases.
    TriangleMesh closing(const TriangleMesh& mesh) const {
        Vectors all(whole_->size(), 3);
        Index next = 0;
        for (; next < mesh.size(); ++next) {
            put(all, next, at(mesh.positions(), next));
        }
        for (const Base& base : bases_) {
            parallel_for(base.first.rows(), 64,
                         [&](Index k) { put(all, next + k, base.point(k, mesh.positions())); });
            next += base.first.rows();
        }
        return whole_->moved(std::move(all));
    }

private:
    struct Base {
        std::vector<int> loop;
        Vectors first;

        /// It keeps its mean value coordinates (Floater, 2003) in the line.
        Vec3 point(Index k, const Vectors& positions) const {
            const Index count = std::ssize(loop);
            if (k < count) {
                return at(positions, loop[k]);
            }
            Vec3 sum(0, 0, 0);
            double weights = 0;
            Vec3 a = at(first, count - 1) - at(first, k);
            for (Index j = 0, previous = count - 1; j < count; previous = j++) {
                const Vec3 b = at(first, j) - at(first, k);
                const double half_tangent = a.cross(b).z() / (a.norm() * b.norm() + a.dot(b));
                sum += half_tangent * (at(positions, loop[previous]) / a.norm() +
                                       at(positions, loop[j]) / b.norm());
                weights += half_tangent * (1 / a.norm() + 1 / b.norm());
                a = b;
            }
            return {sum.x() / weights, sum.y() / weights, first(0, 2)};
        }
    };

    std::vector<Base> bases_;
    std::optional<TriangleMesh> whole_;
};

}  // namespace ferrodrop::detail
