/// What the paper's two mesh energies are made of.
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop::detail {

/// The squared target edge at each node: with L = k1^2 + k2^2 + 0.004 it is K L^(-1/4), where K
/// makes the triangles of each drop cover it.
inline Scalars squared_target_edges(const TriangleMesh& mesh) {
    const Scalars density =
        (mesh.curvatures().rowwise().squaredNorm().array() + 0.004).sqrt().sqrt();
    const std::vector<int>& drop = mesh.drops().of_node;
    std::vector<double> covered(mesh.drops().count);
    std::vector<double> faces(mesh.drops().count);
    for (Index i = 0; i < mesh.size(); ++i) {
        covered[drop[i]] += density[i] * mesh.weights()[i];
        faces[drop[i]] += std::ssize(mesh.topology().ring(i)) / 3.0;
    }
    Scalars squares(mesh.size());
    for (Index i = 0; i < mesh.size(); ++i) {
        squares[i] = 4 * covered[drop[i]] / (std::numbers::sqrt3 * faces[drop[i]] * density[i]);
    }
    return squares;
}

/// A function of some nodes' positions, with its gradient at each of them.
template <int Nodes>
    requires(Nodes > 0)
struct MeshTerm {
    std::array<int, Nodes> nodes;
    double value;
    std::array<Vec3, Nodes> gradient;
};

/// l^2/h^2 + h^2/l^2 for an edge of length l and target h.
inline MeshTerm<2> edge_term(const Vectors& x, const std::array<int, 2>& edge,
                             const Scalars& squared_targets) {
    const Vec3 along = at(x, edge[1]) - at(x, edge[0]);
    const double ratio =
        2 * along.squaredNorm() / (squared_targets[edge[0]] + squared_targets[edge[1]]);
    const Vec3 gradient = 2 * (ratio - 1 / ratio) / along.squaredNorm() * along;
    return {edge, ratio + 1 / ratio, {-gradient, gradient}};
}

/// The logarithm of a triangle's compactness over a regular one's.
inline MeshTerm<3> face_term(const Vectors& x, const std::array<int, 3>& face) {
    const std::array<Vec3, 3> opposite{at(x, face[2]) - at(x, face[1]),
                                       at(x, face[0]) - at(x, face[2]),
                                       at(x, face[1]) - at(x, face[0])};
    const Vec3 doubled_area = opposite[0].cross(opposite[1]);
    const double squares =
        opposite[0].squaredNorm() + opposite[1].squaredNorm() + opposite[2].squaredNorm();
    MeshTerm<3> term{face, std::log(2 * std::numbers::sqrt3 * doubled_area.norm() / squares), {}};
    for (int c = 0; c < 3; ++c) {
        term.gradient[c] = doubled_area.cross(opposite[c]) / doubled_area.squaredNorm() -
                           2 * (opposite[(c + 1) % 3] - opposite[(c + 2) % 3]) / squares;
    }
    return term;
}

inline std::array<int, 3> corners(const TriangleMesh& mesh, Index face) {
    return {mesh.faces()(face, 0), mesh.faces()(face, 1), mesh.faces()(face, 2)};
}

/// An energy with its gradient at each node.
struct MeshEnergy {
    double value = 0;
    Vectors gradient;
};

}  // namespace ferrodrop::detail
