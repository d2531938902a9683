/// Slides nodes along their fitted patches to minimise the paper's "potential energy"
/// E = sum over edges [(l^2/h^2 + h^2/l^2)/2]^50 + sum over faces (C_regular/C)^100.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/maintenance/mesh_terms.hpp"

namespace ferrodrop {
namespace detail {

/// ln E, since E itself overflows on a bad mesh, of the edges and faces that touch a free node.
class PotentialEnergy {
public:
    PotentialEnergy(const TriangleMesh& mesh, const std::vector<bool>& free)
        : targets_(squared_target_edges(mesh)) {
        const auto is_free = [&](int node) { return free[node]; };
        for (const auto& edge : mesh.topology().edges()) {
            if (std::ranges::any_of(edge, is_free)) {
                edges_.push_back(edge);
            }
        }
        for (Index f = 0; f < mesh.faces().rows(); ++f) {
            if (std::ranges::any_of(corners(mesh, f), is_free)) {
                faces_.push_back(corners(mesh, f));
            }
        }
    }

    MeshEnergy operator()(const Vectors& positions) const {
        MeshEnergy sum{0, Vectors::Zero(positions.rows(), 3)};
        // The sums are in units of exp(scale), which follows the largest term in large strides.
        double scale = 0;
        const auto add = [&]<int Nodes>(const MeshTerm<Nodes>& term, double logarithm,
                                        double slope) {
            if (logarithm > scale + 300) {
                const double shrink = std::exp(scale - logarithm);
                sum.value *= shrink;
                sum.gradient *= shrink;
                scale = logarithm;
            }
            const double share = std::exp(logarithm - scale);
            sum.value += share;
            for (int k = 0; k < Nodes; ++k) {
                sum.gradient.row(term.nodes[k]) += share * slope * term.gradient[k];
            }
        };
        for (const auto& edge : edges_) {
            const MeshTerm<2> term = edge_term(positions, edge, targets_);
            add(term, 50 * std::log(term.value / 2), 50 / term.value);
        }
        for (const auto& face : faces_) {
            const MeshTerm<3> term = face_term(positions, face);
            add(term, -100 * term.value, -100);
        }
        return {scale + std::log(sum.value), sum.gradient / sum.value};
    }

private:
    Scalars targets_;
    std::vector<std::array<int, 2>> edges_;
    std::vector<std::array<int, 3>> faces_;
};

/// Gradient descent on the free nodes, with a step that grows while it succeeds.
inline TriangleMesh relaxed(const TriangleMesh& mesh, const std::vector<bool>& free,
                            int iterations) {
    const PotentialEnergy potential(mesh, free);
    const Scalars squared_spacing = mesh.spacing().cwiseAbs2();
    Vectors positions = mesh.positions();
    MeshEnergy energy = potential(positions);
    // The longest move, in node spacings.
    double stride = 0.05;
    for (int iteration = 0; iteration < iterations && stride > 1e-4; ++iteration) {
        Vectors descent = -(squared_spacing.asDiagonal() * tangential(mesh, energy.gradient));
        double longest = 0;
        for (Index i = 0; i < mesh.size(); ++i) {
            longest = std::max(longest, free[i] ? at(descent, i).norm() / mesh.spacing()[i] : 0);
        }
        if (!(longest > 1e-9)) {
            break;
        }
        Vectors trial = positions;
        for (Index i = 0; i < mesh.size(); ++i) {
            const Vec3 to = at(positions, i) + stride / longest * at(descent, i);
            // A patch holds only within the ring that it was fitted to.
            if (free[i] && (to - mesh.patch(i).origin).squaredNorm() < squared_spacing[i] / 2) {
                trial.row(i) = mesh.patch(i).project(to);
            }
        }
        if (MeshEnergy lower = potential(trial); lower.value < energy.value) {
            positions = std::move(trial);
            energy = std::move(lower);
            stride = std::min(1.2 * stride, 0.1);
        } else {
            stride /= 2;
        }
    }
    return mesh.moved(positions);
}

}  // namespace detail

struct ActiveStabilization {
    /// It runs after this many steps, and at once when nodes were added or edges flipped.
    Index every = 100;
    int max_iterations = 60;

    TriangleMesh operator()(const TriangleMesh& mesh, Upkeep& upkeep) const {
        const bool due = every > 0 && upkeep.steps > 0 && upkeep.steps % every == 0;
        if (!due && !upkeep.reconnected) {
            return mesh;
        }
        return detail::relaxed(mesh, std::vector<bool>(mesh.size(), true), max_iterations);
    }
};

}  // namespace ferrodrop
