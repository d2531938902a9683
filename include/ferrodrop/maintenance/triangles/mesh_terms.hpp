/// What the paper's two mesh energies are made of: a term for each edge and for each face.
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "ferrodrop/mesh/editing/quality.hpp"

namespace ferrodrop::detail {

/// The squared target edge at each node: with L = k1^2 + k2^2 + 0.004 it is K L^(-1/4), where K
/// makes the triangles of each drop cover it.
inline Scalars squared_target_edges(const TriangleMesh& mesh) {
    const Scalars density = tabulate(mesh.size(), [&](Index i) {
        return std::sqrt(std::sqrt(squared_curvature(mesh, i) + 0.004));
    });
    const std::vector<int>& drop = mesh.drops().of_node;
    std::vector<double> covered(mesh.drops().count);
    std::vector<double> faces(mesh.drops().count);
    for (Index i = 0; i < mesh.size(); ++i) {
        covered[drop[i]] += density[i] * mesh.weights()[i];
        faces[drop[i]] += std::ssize(mesh.topology().ring(i)) / 3.0;
    }
    return tabulate(mesh.size(), [&](Index i) {
        return 4 * covered[drop[i]] / (std::numbers::sqrt3 * faces[drop[i]] * density[i]);
    });
}

/// A function of three nodes' positions, with its gradient at each. An edge names its first node
/// twice, the second time with no gradient.
struct MeshTerm {
    std::array<int, 3> nodes;
    double value;
    std::array<Vec3, 3> gradient;

    static bool is_edge(const std::array<int, 3>& term) { return term[0] == term[2]; }
    bool is_edge() const { return is_edge(nodes); }
};

/// l^2/h^2 + h^2/l^2 for an edge of length l and target h.
inline MeshTerm edge_term(const Vectors& x, int a, int b, const Scalars& squared_targets) {
    const Vec3 along = at(x, b) - at(x, a);
    const double ratio = 2 * along.squaredNorm() / (squared_targets[a] + squared_targets[b]);
    const Vec3 gradient = 2 * (ratio - 1 / ratio) / along.squaredNorm() * along;
    return {{a, b, a}, ratio + 1 / ratio, {-1 * gradient, gradient, Vec3(0, 0, 0)}};
}

/// The logarithm of a triangle's quality.
inline MeshTerm face_term(const Vectors& x, const std::array<int, 3>& face) {
    const std::array<Vec3, 3> points = corner_points(x, face);
    const Vec3 area = doubled_area(points);
    const double squares = squared_sides(points);
    MeshTerm term{face, std::log(quality_of(area.norm(), squares)), {}};
    for (int c = 0; c < 3; ++c) {
        const Vec3& next = points[(c + 1) % 3];
        const Vec3& last = points[(c + 2) % 3];
        term.gradient[c] = area.cross(last - next) / area.squaredNorm() -
                           2 / squares * (2 * points[c] - next - last);
    }
    return term;
}

/// The edges, and then the faces, that touch a free node.
class MeshTerms {
public:
    MeshTerms(const TriangleMesh& mesh, const std::vector<bool>& free)
        : targets_(squared_target_edges(mesh)) {
        nodes_.reserve(mesh.topology().edges().size() + mesh.faces().rows());
        const auto add = [&](const std::array<int, 3>& term) {
            if (free[term[0]] || free[term[1]] || free[term[2]]) {
                nodes_.push_back(term);
            }
        };
        for (const auto& [a, b] : mesh.topology().edges()) {
            add({a, b, a});
        }
        for (Index f = 0; f < mesh.faces().rows(); ++f) {
            add(corners(mesh.faces(), f));
        }
    }

    Index size() const { return std::ssize(nodes_); }

    MeshTerm operator()(Index term, const Vectors& x) const {
        const std::array<int, 3>& own = nodes_[term];
        return MeshTerm::is_edge(own) ? edge_term(x, own[0], own[1], targets_) : face_term(x, own);
    }

private:
    Scalars targets_;
    std::vector<std::array<int, 3>> nodes_;
};

}  // namespace ferrodrop::detail
