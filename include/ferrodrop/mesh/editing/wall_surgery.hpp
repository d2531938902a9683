/// Lets a drop of triangles come to wet a wall, leave it, or lay a part of it dry.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <vector>

#include "ferrodrop/mesh/editing/sheet_surgery.hpp"

namespace ferrodrop::detail {

class WallSurgery {
public:
    /// The incision must name a wall.
    WallSurgery(const TriangleMesh& mesh, const Incision& incision)
        : mesh_(mesh),
          node_(incision.node),
          drop_(mesh.drops().of_node[node_]),
          wall_(incision.wall.value_or(0)),
          opening_(incision.opening),
          up_(centred_sums(mesh)[drop_].origin.z() > wall_ ? 1 : -1) {}

    std::vector<Piece<TriangleMesh>> pieces() const {
        const bool leaves = height(at(mesh_.positions(), node_)) == 0;
        return pieces_in(leaves ? detached() : clipped(pressed()), mesh_.geometry(),
                         !leaves && rise(node_) > 0);
    }

private:
    double height(const Vec3& x) const { return up_ * (x.z() - wall_); }

    /// Positive where the drop lies between a node and the wall.
    double rise(Index node) const { return up_ * mesh_.normals()(node, 2); }

    /// Cut off at the height of the opening, and rounded within half of that.
    Patchwork detached() const {
        const Scalars near = flooded(
            mesh_, {node_}, 0, [&](int i) { return height(at(mesh_.positions(), i)) < opening_; });
        const Scalars level = tabulate(mesh_.size(), [&](Index i) {
            return near[i] * std::abs(height(at(mesh_.positions(), i)) - opening_);
        });
        Opening open(mesh_, {drop_, drop_}, level);
        if (open.rims.size() != 1 || !open.arcs.empty()) {
            throw MeshError("it does not hang from the wall by one neck");
        }
        cap(open.work, open.rims[0]);
        double lowest = opening_;
        for (const auto& face : open.work.faces) {
            lowest = std::min(lowest, height(open.work.points[face[2]]));
        }
        for (Vec3& x : open.work.points) {
            const double depth = std::max(0.0, 2 * opening_ - height(x)) / (2 * opening_ - lowest);
            x.z() += up_ * std::max(0.0, opening_ / 2 - lowest) * depth * depth;
        }
        return open.work;
    }

    /// The nodes, with the film of either fluid pushed through the wall up to half way from its
    /// thickness to the opening.
    std::vector<Vec3> pressed() const {
        const double depth = (height(at(mesh_.positions(), node_)) + opening_) / 2;
        const double top = depth + opening_;
        const Scalars level = flooded(mesh_, {node_}, 3, [&](int i) {
            return height(at(mesh_.positions(), i)) < top &&
                   (rise(node_) > 0 ? rise(i) : -rise(i)) > 0.8;
        });
        std::vector<Vec3> points;
        for (Index i = 0; i < mesh_.size(); ++i) {
            Vec3& x = points.emplace_back(at(mesh_.positions(), i));
            x.z() -= up_ * (1 - level[i]) / 2 * depth *
                     std::pow(std::max(0.0, top - height(x)) / opening_, 2);
        }
        return points;
    }

    /// What lies above the wall. A node near a crossing goes there, so that no sliver is left
    /// (Labelle and Shewchuk, 2007).
    Patchwork clipped(std::vector<Vec3> points) const {
        Patchwork work{std::move(points), {}};
        const auto share = [&](int a, int b) {
            const double here = height(work.points[a]);
            const double there = height(work.points[b]);
            return here * there < 0 ? here / (here - there) : HUGE_VAL;
        };
        const auto crossing = [&](int a, int b) -> Vec3 {
            const Vec3 x = work.points[a] + share(a, b) * (work.points[b] - work.points[a]);
            return {x.x(), x.y(), wall_};
        };
        for (int a = 0; a < mesh_.size(); ++a) {
            const int b = std::ranges::min(mesh_.topology().ring(a), {},
                                           [&](int other) { return share(a, other); });
            work.points[a] = share(a, b) < 0.35 ? crossing(a, b) : work.points[a];
        }
        std::map<std::pair<int, int>, int> made;
        for (Index f = 0; f < mesh_.faces().rows(); ++f) {
            std::vector<int> kept;
            for (int c = 0; c < 3 && mesh_.drops().of_node[mesh_.faces()(f, 0)] == drop_; ++c) {
                const int a = mesh_.faces()(f, c);
                const int b = mesh_.faces()(f, (c + 1) % 3);
                kept.insert(kept.end(), height(work.points[a]) >= 0 ? 1 : 0, a);
                if (share(a, b) < 1) {
                    const auto [entry, is_new] = made.try_emplace(std::minmax(a, b), 0);
                    kept.push_back(entry->second =
                                       is_new ? work.add(crossing(a, b)) : entry->second);
                }
            }
            const bool above =
                std::ranges::any_of(kept, [&](int i) { return height(work.points[i]) > 0; });
            for (std::size_t k = 2; above && k < kept.size(); ++k) {
                work.faces.push_back({kept[0], kept[k - 1], kept[k]});
            }
        }
        return work;
    }

    const TriangleMesh& mesh_;
    Index node_;
    int drop_;
    double wall_, opening_, up_;
};

}  // namespace ferrodrop::detail
