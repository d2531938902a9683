/// The flat triangles that close the wetted bases of a mesh.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/editing/paving.hpp"
#include "ferrodrop/mesh/starts/components.hpp"

namespace ferrodrop::detail {

/// They are paved once, and then follow the lines.
class Bases {
public:
    Bases(const Vectors& positions, const Topology& topology) {
        std::vector<Outline> outlines;
        for (std::vector<int>& loop : line_loops(topology)) {
            std::ranges::reverse(loop);
            outlines.emplace_back(std::move(loop), positions, topology);
        }
        std::vector<Surface> parts{{positions, topology.faces()}};
        std::vector<int> owners;
        for (const Outline& outer : outlines) {
            if (outer.area < 0) {
                continue;
            }
            Base& base = bases_.emplace_back(Base{{outer.nodes}});
            std::vector<Paving::Loop> loops{outer.points};
            for (const Outline& hole : outlines) {
                if (hole.area < 0 && hole.drop == outer.drop && outer.encloses(hole.points[0])) {
                    base.loops.push_back(hole.nodes);
                    loops.push_back(hole.points);
                }
            }
            parts.push_back(Paving(loops, std::sqrt(outer.area) / 8).surface());
            base.first = parts.back().positions;
            owners.push_back(outer.drop);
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
    struct Outline {
        Outline(std::vector<int> loop, const Vectors& positions, const Topology& topology)
            : nodes(std::move(loop)), drop(topology.drops().of_node[nodes[0]]) {
            const bool is_floor = positions(topology.ring(nodes[0])[1], 2) > positions(nodes[0], 2);
            for (const int node : nodes) {
                points.push_back(at(positions, node));
                area += (is_floor ? 0.5 : -0.5) *
                        points.back().cross(at(positions, topology.ring(node)[0])).z();
            }
        }

        bool encloses(const Vec3& x) const {
            double angle = 0;
            for (std::size_t k = 0, previous = points.size() - 1; k < points.size();
                 previous = k++) {
                const Vec3 a = points[previous] - x;
                const Vec3 b = points[k] - x;
                angle += std::atan2(a.cross(b).z(), a.dot(b));
            }
            return x.z() == points[0].z() && std::abs(angle) > pi;
        }

        std::vector<int> nodes;
        int drop;
        Paving::Loop points;
        /// It is negative for a dry hole.
        double area = 0;
    };

    struct Base {
        std::vector<std::vector<int>> loops;
        Vectors first{};

        /// It keeps its mean value coordinates in the lines (Hormann and Floater, 2006).
        Vec3 point(Index k, const Vectors& positions) const {
            Vec3 sum(0, 0, 0);
            double weights = 0;
            Index begin = 0;
            for (const std::vector<int>& loop : loops) {
                const Index count = std::ssize(loop);
                if (k < begin + count) {
                    return at(positions, loop[k - begin]);
                }
                Vec3 a = at(first, begin + count - 1) - at(first, k);
                for (Index j = 0, previous = count - 1; j < count; previous = j++) {
                    const Vec3 b = at(first, begin + j) - at(first, k);
                    const double half_tangent = a.cross(b).z() / (a.norm() * b.norm() + a.dot(b));
                    sum += half_tangent * (at(positions, loop[previous]) / a.norm() +
                                           at(positions, loop[j]) / b.norm());
                    weights += half_tangent * (1 / a.norm() + 1 / b.norm());
                    a = b;
                }
                begin += count;
            }
            return {sum.x() / weights, sum.y() / weights, first(0, 2)};
        }
    };

    std::vector<Base> bases_;
    std::optional<TriangleMesh> whole_;
};

}  // namespace ferrodrop::detail
