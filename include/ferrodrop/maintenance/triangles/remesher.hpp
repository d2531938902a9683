/// One remeshing: splits, collapses, flips and relaxation towards given sizes, with every new or
/// moved node put on the surface of the old mesh.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "ferrodrop/mesh/editing/mesh_editor.hpp"
#include "ferrodrop/mesh/editing/quality.hpp"
#include "ferrodrop/mesh/triangles/surface_point.hpp"

namespace ferrodrop::detail {

/// Edges are judged by their stretch, the length over the wanted size.
struct RemeshLimits {
    double shortest, longest;
    /// For the mean stretch of the edges at both ends of an edge, which gives the node density.
    double densest, sparsest;
    double quality;
};

/// A mesh is left alone within the wide limits and mended to the narrow ones, so that it is
/// remeshed only now and then.
inline constexpr RemeshLimits tolerated{0.45, 1.65, 0.76, 1.3, 0.62};
inline constexpr RemeshLimits aimed_at{0.58, 1.45, 0.84, 1.18, 0.75};

/// The old mesh, with the wanted size at each of its nodes.
struct RemeshGuide {
    const Vectors& positions;
    const Topology& topology;
    const Vectors& normals;
    const Scalars& sizes;
    /// Its smooth surface, or null to stay on its flat faces.
    const TriangleMesh* smooth;
};

class Remesher {
public:
    explicit Remesher(const RemeshGuide& old) : old_(old), editor_(old.positions, old.topology) {
        nodes_.reserve(2 * old.positions.rows());
        for (int i = 0; i < old.positions.rows(); ++i) {
            nodes_.push_back({at(old.normals, i), old.sizes[i], i});
        }
        nodes_.resize(editor_.size(), nodes_[0]);
    }

    Index nodes() const { return editor_.size() - removed_; }
    Surface surface() const { return editor_.surface(); }

    /// One sweep of each edit. Returns whether any edge was split, collapsed or flipped.
    bool pass(bool resize) {
        const int before = edits_;
        if (resize) {
            editor_.edit_edges([&](int a, int b) { return wants_collapse(a, b); },
                               [&](int a, int b) { try_collapse(a, b); });
            // The halves wait for the next pass, which bounds the growth of this one.
            const int old = editor_.size();
            editor_.edit_edges([&](int a, int b) { return b < old && wants_split(a, b); },
                               [&](int a, int b) { split(a, b); });
        }
        const Scalars qualities = tabulate(
            editor_.size(), 256, [&](Index node) { return fan_quality(static_cast<int>(node)); });
        for (int node = 0; node < editor_.size(); ++node) {
            if (editor_.valence(node) > 0 && (!resize || qualities[node] < aimed_at.quality)) {
                touch(node);
            }
        }
        for (int round = 0; round < 3; ++round) {
            editor_.edit_edges([&](int a, int b) { return wants_flip(a, b); },
                               [&](int a, int b) { flip(a, b); });
            editor_.move_nodes([&](int node) { return active(node); },
                               [&](int node) { try_relax(node); });
        }
        ++pass_;
        return edits_ > before;
    }

private:
    struct Node {
        Vec3 normal;
        double size;
        /// A node of the old mesh nearby.
        int home;
        /// The last pass that changed something next to it, and the last that split or merged it.
        int touched = -2;
        int resized = -1;
    };

    const Vec3& x(int node) const { return editor_.point(node); }
    bool active(int node) const { return nodes_[node].touched >= pass_ - 1; }

    double stretch(int a, int b) const {
        return 2 * (x(a) - x(b)).norm() / (nodes_[a].size + nodes_[b].size);
    }

    struct Surroundings {
        double mean = 0, least = 1e300, most = 0;
    };
    Surroundings stretches_around(int a, int b) const {
        Surroundings around;
        int edges = 0;
        for (const int node : {a, b}) {
            for (const int other : editor_.ring(node)) {
                if (!editor_.is_ghost(other)) {
                    const double s = stretch(node, other);
                    around = {around.mean + s, std::min(around.least, s), std::max(around.most, s)};
                    ++edges;
                }
            }
        }
        around.mean /= edges;
        return around;
    }

    /// The quality of a triangle as seen along the normal: negative if it has turned over.
    double signed_quality(const Vec3& a, const Vec3& normal, int b, int c) const {
        if (editor_.is_ghost(b) || editor_.is_ghost(c)) {
            return 1;
        }
        const Vec3 up = (normal + nodes_[b].normal + nodes_[c].normal).normalized();
        const std::array points{a, x(b), x(c)};
        return quality_of(doubled_area(points).dot(up), squared_sides(points));
    }

    double face_quality(int a, int b, int c) const {
        return signed_quality(x(a), nodes_[a].normal, b, c);
    }
    double fan_quality(const Vec3& centre, const Vec3& normal, std::span<const int> ring) const {
        double worst = 1;
        for (std::size_t k = 0, previous = ring.size() - 1; k < ring.size(); previous = k++) {
            worst = std::min(worst, signed_quality(centre, normal, ring[previous], ring[k]));
        }
        return worst;
    }
    double fan_quality(int node) const {
        return editor_.is_ghost(node)
                   ? 1
                   : fan_quality(x(node), nodes_[node].normal, editor_.ring(node));
    }

    std::pair<Vec3, Node> placed(const Vec3& point, int like, bool on_line) const {
        const SurfacePoint found =
            nearest_on_faces(old_.positions, old_.topology, point, nodes_[like].home);
        Node node = nodes_[like];
        node.normal = found.interpolate(old_.normals).normalized();
        node.size = found.interpolate(old_.sizes);
        node.home = found.nearest_corner();
        const Vec3 position = old_.smooth != nullptr ? lifted(*old_.smooth, found) : found.position;
        return {on_line ? slid_to(x(like).z(), position, node.normal) : position, node};
    }

    void touch(int node) {
        nodes_[node].touched = pass_;
        editor_.revisit(node);
        for (const int other : editor_.ring(node)) {
            nodes_[other].touched = pass_;
            editor_.revisit(other);
        }
    }

    /// The density around a split or a collapse is not judged again until it has relaxed.
    void note_resize(int node) {
        ++edits_;
        nodes_[node].resized = pass_;
        for (const int other : editor_.ring(node)) {
            if (!editor_.is_ghost(other)) {
                nodes_[other].resized = pass_;
                touch(other);
            }
        }
    }
    bool settled(int a, int b) const {
        return nodes_[a].resized < pass_ && nodes_[b].resized < pass_;
    }

    /// An edge between two nodes of a line would lie flat on the wall.
    bool is_chord(int a, int b) const {
        return editor_.on_line(a) && editor_.on_line(b) &&
               !(editor_.adjacent(a, b) && editor_.along_line(a, b));
    }

    bool wants_split(int a, int b) const {
        if (is_chord(a, b)) {
            return true;
        }
        const double s = stretch(a, b);
        if (s <= aimed_at.sparsest) {
            return false;
        }
        const Surroundings around = stretches_around(a, b);
        // Halving only a triangle's longest side keeps its angles from shrinking.
        const auto is_longest = [&](int c) {
            return editor_.is_ghost(c) || s >= std::max(stretch(a, c), stretch(b, c));
        };
        const bool longest = is_longest(editor_.left(a, b)) || is_longest(editor_.right(a, b));
        return (s > aimed_at.longest && longest) ||
               (around.mean > aimed_at.sparsest && s >= 0.95 * around.most && settled(a, b));
    }

    void split(int a, int b) {
        const auto [position, node] = placed((x(a) + x(b)) / 2, a, editor_.along_line(a, b));
        nodes_.push_back(node);
        note_resize(editor_.split(a, b, position));
    }

    bool wants_collapse(int a, int b) const {
        const double s = stretch(a, b);
        if (s >= aimed_at.densest) {
            return false;
        }
        const Surroundings around = stretches_around(a, b);
        const bool crowded =
            around.mean < aimed_at.densest && s <= 1.05 * around.least && settled(a, b);
        return (s < aimed_at.shortest || crowded) && editor_.can_collapse(a, b);
    }

    void try_collapse(int a, int b) {
        const int firm = editor_.on_line(b) && !editor_.on_line(a) ? b : a;
        const auto [position, node] = editor_.on_line(a) == editor_.on_line(b)
                                          ? placed((x(a) + x(b)) / 2, a, editor_.on_line(a))
                                          : std::pair(x(firm), nodes_[firm]);
        const double before = std::min(fan_quality(a), fan_quality(b));
        const auto ring = editor_.merged_ring(a, b);
        const bool makes_chord = editor_.on_line(firm) && std::ranges::count_if(ring, [&](int n) {
                                                              return editor_.on_line(n);
                                                          }) > 2;
        if (!makes_chord &&
            fan_quality(position, node.normal, ring) > std::min(0.25, 0.9 * before)) {
            editor_.collapse(a, b, position);
            nodes_[a] = node;
            ++removed_;
            note_resize(a);
        }
    }

    /// A flip must lower the sum of 1/quality and (valence - 6)^2/4, so flips cannot cycle.
    bool wants_flip(int a, int b) const {
        if (!active(a) && !active(b)) {
            return false;
        }
        const int c = editor_.left(a, b);
        const int d = editor_.right(a, b);
        if (editor_.along_line(a, b) || is_chord(c, d)) {
            return false;
        }
        // A node of a line is regular with four neighbours and the ghost.
        const auto valence = [&](int node) {
            return editor_.valence(node) + (editor_.on_line(node) ? 1 : 0);
        };
        const auto cost = [&](int p, int q, int r) {
            const double quality = face_quality(p, q, r);
            return quality > 0.01 ? 1 / quality : 200 - 1e4 * quality;
        };
        const int valences = 4 + 2 * (valence(c) + valence(d) - valence(a) - valence(b));
        const double gain = cost(a, b, c) + cost(b, a, d) - valences / 4.0;
        return gain > 2 && gain > cost(a, d, c) + cost(b, c, d) + 1e-6 && editor_.can_flip(a, b);
    }

    void flip(int a, int b) {
        const std::array opposite{editor_.left(a, b), editor_.right(a, b)};
        editor_.flip(a, b);
        ++edits_;
        touch(opposite[0]);
        touch(opposite[1]);
    }

    /// Springs whose stiffness is their stretch pull the node towards its neighbours. On a line it
    /// moves only along that.
    void try_relax(int node) {
        Vec3 pull = Vec3::Zero();
        double stiffness = 0;
        for (const int other : editor_.ring(node)) {
            if (!editor_.is_ghost(other)) {
                const double s = stretch(node, other);
                pull += s * (x(other) - x(node));
                stiffness += s;
            }
        }
        Vec3 shift = 0.7 / stiffness * across(pull, nodes_[node].normal);
        if (editor_.on_line(node)) {
            const Vec3 along = direction_of(unit_vector(2).cross(nodes_[node].normal));
            shift = shift.dot(along) * along;
        }
        if (shift.norm() < 0.01 * nodes_[node].size * stiffness / editor_.valence(node)) {
            return;
        }
        const auto [position, moved] = placed(x(node) + shift, node, editor_.on_line(node));
        if (fan_quality(position, moved.normal, editor_.ring(node)) >=
            std::min(aimed_at.quality, fan_quality(node))) {
            editor_.move(node, position);
            nodes_[node] = moved;
        }
    }

    RemeshGuide old_;
    MeshEditor editor_;
    std::vector<Node> nodes_;
    int pass_ = 0;
    int edits_ = 0;
    int removed_ = 0;
};

}  // namespace ferrodrop::detail
