/// What the paper's two mesh energies are made of: a term for each edge and for each face.
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "ferrodrop/mesh/quality.hpp"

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

/// An energy with its gradient at each node.
struct MeshEnergy {
    double value = 0;
    Vectors gradient;
};

/// The terms of the edges, and then of the faces, that touch a free node.
class MeshTerms {
public:
    MeshTerms(const TriangleMesh& mesh, const std::vector<bool>& free)
        : targets_(squared_target_edges(mesh)) {
        nodes_.reserve(3 * (mesh.topology().edges().size() + mesh.faces().rows()));
        const auto add = [&](const std::array<int, 3>& term) {
            if (free[term[0]] || free[term[1]] || free[term[2]]) {
                nodes_.insert(nodes_.end(), term.begin(), term.end());
            }
        };
        for (const auto& [a, b] : mesh.topology().edges()) {
            add({a, b, a});
        }
        edges_ = std::ssize(nodes_) / 3;
        for (Index f = 0; f < mesh.faces().rows(); ++f) {
            add(corners(mesh.faces(), f));
        }
        at_node_ = Incidence(nodes_, mesh.size());
        terms_.resize(nodes_.size() / 3);
    }

    Index size() const { return std::ssize(terms_); }
    bool is_edge(Index term) const { return term < edges_; }
    const MeshTerm& operator[](Index term) const { return terms_[term]; }

    void evaluate(const Vectors& x) {
        parallel_for(size(), grain, [&](Index t) {
            const std::array<int, 3> own{nodes_[3 * t], nodes_[3 * t + 1], nodes_[3 * t + 2]};
            terms_[t] = is_edge(t) ? edge_term(x, own[0], own[1], targets_) : face_term(x, own);
        });
    }

    /// The gradient of the sum of the terms, each times its factor.
    Vectors gradient(const Scalars& factors) const {
        return tabulate(targets_.size(), grain / 4, [&](Index node) {
            Vec3 sum(0, 0, 0);
            for (const int place : at_node_.places(node)) {
                sum += factors[place / 3] * terms_[place / 3].gradient[place % 3];
            }
            return sum;
        });
    }

    /// Terms for one thread at a time.
    static constexpr Index grain = 1024;

private:
    Scalars targets_;
    std::vector<int> nodes_;
    Index edges_ = 0;
    Incidence at_node_;
    std::vector<MeshTerm> terms_;
};

}  // namespace ferrodrop::detail
