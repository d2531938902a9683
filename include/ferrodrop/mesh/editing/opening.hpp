/// Cuts holes into a triangle mesh along a level line. Such a line never touches itself, so each
/// hole has a simple rim.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <map>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/editing/mesh_editor.hpp"

namespace ferrodrop::detail {

/// Triangles under construction. Points that no face uses do no harm.
struct Patchwork {
    std::vector<Vec3> points;
    std::vector<std::array<int, 3>> faces;

    int add(const Vec3& point) {
        points.push_back(point);
        return static_cast<int>(points.size()) - 1;
    }
};

struct RimNode {
    int node;
    Vec3 normal;
    double spacing;
};

/// The edge of a hole. Seen from outside, the surface lies on its left. An open one, an arc, runs
/// from a contact line to a contact line.
using Rim = std::vector<RimNode>;

/// -1 on the nodes that can be reached from the seeds through `chosen` ones, and 1 on the others,
/// after so many passes of smoothing.
template <std::predicate<int> Chosen>
Scalars flooded(const TriangleMesh& mesh, std::vector<Index> open, int passes,
                const Chosen& chosen) {
    Scalars level = Scalars::Ones(mesh.size());
    for (const Index seed : open) {
        level[seed] = -1;
    }
    while (!open.empty()) {
        const Index node = open.back();
        open.pop_back();
        for (const int other : mesh.topology().ring(node)) {
            if (level[other] > 0 && chosen(other)) {
                level[other] = -1;
                open.push_back(other);
            }
        }
    }
    for (int pass = 0; pass < passes; ++pass) {
        level = tabulate(mesh.size(), [&](Index i) {
            const auto ring = mesh.topology().ring(i);
            double sum = 2 * level[i];
            for (const int other : ring) {
                sum += level[other];
            }
            return sum / (std::ssize(ring) + 2);
        });
    }
    return level;
}

/// The nodes keep their numbers.
class Opening {
public:
    /// Keeps the faces of the `chosen` drops where the level is positive.
    Opening(const TriangleMesh& mesh, const std::array<int, 2>& chosen, const Scalars& level)
        : mesh_(mesh), level_(level) {
        for (Index i = 0; i < mesh.size(); ++i) {
            work.add(at(mesh.positions(), i));
        }
        for (Index f = 0; f < mesh.faces().rows(); ++f) {
            if (std::ranges::count(chosen, mesh.drops().of_node[mesh.faces()(f, 0)]) > 0) {
                clip(corners(mesh.faces(), f));
            }
        }
        for (const int start : on_lines_) {
            if (next_.contains(start)) {
                arcs.push_back(traced(start));
            }
        }
        while (!next_.empty()) {
            rims.push_back(traced(next_.begin()->first));
            rims.back().pop_back();
        }
    }

    Patchwork work;
    std::vector<Rim> rims, arcs;

private:
    Rim traced(int node) {
        Rim rim{made_[node - mesh_.size()]};
        for (auto link = next_.find(node); link != next_.end(); link = next_.find(node)) {
            node = link->second;
            rim.push_back(made_[node - mesh_.size()]);
            next_.erase(link);
        }
        return rim;
    }

    bool kept(int node) const { return level_[node] > 0; }

    void clip(std::array<int, 3> face) {
        const auto count = std::ranges::count_if(face, [&](int node) { return kept(node); });
        if (count == 3) {
            work.faces.push_back(face);
        }
        if (count % 3 == 0) {
            return;
        }
        while (!kept(face[0]) || kept(face[2])) {
            std::ranges::rotate(face, face.begin() + 1);
        }
        const auto [a, b, c] = face;
        const int from = count == 1 ? crossing(a, b) : crossing(b, c);
        const int to = crossing(a, c);
        next_[from] = to;
        if (count == 1) {
            work.faces.push_back({a, from, to});
        } else if (distance(work.points[a], work.points[from]) <
                   distance(work.points[b], work.points[to])) {
            work.faces.insert(work.faces.end(), {{a, b, from}, {a, from, to}});
        } else {
            work.faces.insert(work.faces.end(), {{a, b, to}, {b, from, to}});
        }
    }

    /// The new node on an edge. It stays near the middle, so that no sliver is left.
    int crossing(int inside, int outside) {
        const auto [found, is_new] = crossings_.try_emplace({inside, outside}, 0);
        if (is_new) {
            const double t =
                std::clamp(level_[inside] / (level_[inside] - level_[outside]), 0.35, 0.7);
            const auto mixed = [&](const Vectors& x) {
                return (1 - t) * at(x, inside) + t * at(x, outside);
            };
            found->second = work.add(point_on_surface(mesh_, mixed(mesh_.positions()), inside));
            made_.push_back(
                {found->second, mixed(mesh_.normals()).normalized(), mesh_.spacing()[inside]});
            if (const auto ring = mesh_.topology().ring(inside);
                mesh_.topology().on_line(inside) &&
                (ring.front() == outside || ring.back() == outside)) {
                work.points.back() =
                    slid_to(work.points[inside].z(), work.points.back(), made_.back().normal);
                on_lines_.push_back(found->second);
            }
        }
        return found->second;
    }

    const TriangleMesh& mesh_;
    const Scalars& level_;
    std::map<std::pair<int, int>, int> crossings_;
    std::map<int, int> next_;
    std::vector<RimNode> made_;
    std::vector<int> on_lines_;
};

}  // namespace ferrodrop::detail
