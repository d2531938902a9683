/// Slides nodes along their fitted patches to minimise the paper's "potential energy"
/// E = sum over edges [(l^2/h^2 + h^2/l^2)/2]^50 + sum over faces (C_regular/C)^100.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "ferrodrop/maintenance/maintenance.hpp"
#include "ferrodrop/maintenance/triangles/term_sum.hpp"

namespace ferrodrop {
namespace detail {

/// ln E, since E itself overflows on a bad mesh, of the edges and faces that touch a free node.
class PotentialEnergy {
public:
    PotentialEnergy(const TriangleMesh& mesh, const std::vector<bool>& free)
        : terms_(mesh, free), sum_(terms_.size(), mesh.size()) {}

    MeshEnergy operator()(const Vectors& positions) {
        const MeshEnergy total = sum_([&](MeshEnergy& sum, Index t) {
            const MeshTerm term = terms_(t, positions);
            const double logarithm =
                term.is_edge() ? 50 * std::log(term.value / 2) : -100 * term.value;
            // The scale follows the largest term in large strides.
            if (logarithm > sum.scale + 300) {
                sum.rescale(logarithm);
            }
            const double share = std::exp(logarithm - sum.scale);
            sum.add(term, share, share * (term.is_edge() ? 50 / term.value : -100));
        });
        return {total.scale + std::log(total.value), total.gradient / total.value};
    }

private:
    MeshTerms terms_;
    TermSum sum_;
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
        const Vectors descent = tabulate(mesh.size(), 4096, [&](Index i) {
            return (free[i] ? -squared_spacing[i] : 0) *
                   across(at(energy.gradient, i), at(mesh.normals(), i));
        });
        const double longest = tabulate(mesh.size(), 4096, [&](Index i) {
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
    static constexpr bool carries_fields = true;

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
