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
    PotentialEnergy(const TriangleMesh& mesh, const std::vector<bool>& free) : terms_(mesh, free) {}

    MeshEnergy operator()(const Vectors& positions) {
        terms_.evaluate(positions);
        const Scalars logarithms = tabulate(terms_.size(), MeshTerms::grain, [&](Index t) {
            return terms_.is_edge(t) ? 50 * std::log(terms_[t].value / 2) : -100 * terms_[t].value;
        });
        // The sums are in units of the largest term.
        const double scale = logarithms.maxCoeff();
        Scalars slopes(terms_.size());
        const double sum = tabulate(terms_.size(), MeshTerms::grain, [&](Index t) {
                               const double share = std::exp(logarithms[t] - scale);
                               slopes[t] =
                                   share * (terms_.is_edge(t) ? 50 / terms_[t].value : -100);
                               return share;
                           }).sum();
        return {scale + std::log(sum), terms_.gradient(slopes) / sum};
    }

private:
    MeshTerms terms_;
};

/// Gradient descent on the free nodes, with a step that grows while it succeeds.
inline TriangleMesh relaxed(const TriangleMesh& mesh, const std::vector<bool>& free,
                            int iterations) {
    PotentialEnergy potential(mesh, free);
    const Scalars squared_spacing = mesh.spacing().cwiseAbs2();
    Vectors positions = mesh.positions();
    MeshEnergy energy = potential(positions);
    // The longest move, in node spacings.
    double stride = 0.05;
    for (int iteration = 0; iteration < iterations && stride > 1e-4; ++iteration) {
        const Vectors descent = tabulate(mesh.size(), 1024, [&](Index i) {
            return (free[i] ? -squared_spacing[i] : 0) *
                   across(at(energy.gradient, i), at(mesh.normals(), i));
        });
        const double longest = tabulate(mesh.size(), 1024, [&](Index i) {
                                   return at(descent, i).norm() / mesh.spacing()[i];
                               }).maxCoeff();
        if (!(longest > 1e-9)) {
            break;
        }
        Vectors trial = tabulate(mesh.size(), 256, [&](Index i) {
            const Patch& patch = mesh.patch(i);
            const Vec3 to = at(positions, i) + stride / longest * at(descent, i);
            // A patch holds only within the ring that it was fitted to.
            const bool moves =
                free[i] && (to - patch.origin).squaredNorm() < squared_spacing[i] / 2;
            return moves ? patch.project(to) : at(positions, i);
        });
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
