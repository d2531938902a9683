/// Moves the nodes with the shape instead of with the fluid. The nodes of a steady shape then stand
/// still, however the fluid circulates, and those of a turning or stretching one keep their places
/// on it, so the mesh needs few repairs and steps can be long.
#pragma once

#include <vector>

#include "ferrodrop/mesh/moments.hpp"

namespace ferrodrop {

struct FollowShape {
    static constexpr bool knows_ranks = true;

    /// Keeps the normal velocity. Along the surface it gives the affine motion of each drop that
    /// best explains that, and spreads what is left over the neighbouring nodes.
    FERRODROP_API Vectors steer(const TriangleMesh& mesh, const Vectors& velocity) const;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINITIONS
#include <Eigen/Cholesky>

namespace ferrodrop {
namespace detail {

/// The least-squares fit of n.(A x + b) to the normal velocity. An ellipsoid may also tread in
/// place, so small costs on the strain and on the rotation choose among equal fits.
inline Vectors affine_motion(const TriangleMesh& mesh, const Scalars& outward) {
    // With these, nodes turn with a shape from about a/b = 1.4. On a rounder one they would turn
    // far more than it moves, and need shorter steps.
    constexpr double strain_cost = 1e-2, rotation_cost = 1e-3;
    using Unknowns = Eigen::Matrix<double, 12, 1>;
    using Matrix = Eigen::Matrix<double, 12, 12>;
    const std::vector<Moments> drops = drop_moments(mesh);
    std::vector<Matrix> matrices(drops.size(), Matrix::Zero());
    std::vector<Unknowns> fits(drops.size(), Unknowns::Zero());
    const auto arm = [&](Index i) {
        const Moments& drop = drops[mesh.drops().of_node[i]];
        return (at(mesh.positions(), i) - drop.centroid) / drop.radius();
    };
    for (Index i = 0; i < mesh.size(); ++i) {
        const Vec3 x = arm(i);
        Unknowns row;
        for (int k = 0; k < 12; ++k) {
            row[k] = mesh.normals()(i, k % 3) * (k < 9 ? x[k / 3] : 1);
        }
        const int d = mesh.drops().of_node[i];
        matrices[d] += row.lazyProduct(row.transpose());
        fits[d] += outward[i] * row;
    }
    for (std::size_t d = 0; d < drops.size(); ++d) {
        const double scale = (matrices[d](9, 9) + matrices[d](10, 10) + matrices[d](11, 11)) / 6;
        for (int k = 0; k < 9; ++k) {
            matrices[d](k, k) += scale * (strain_cost + rotation_cost);
            matrices[d](k, k % 3 * 3 + k / 3) += scale * (strain_cost - rotation_cost);
        }
        fits[d] = matrices[d].llt().solve(fits[d]).eval();
    }
    return tabulate(mesh.size(), [&](Index i) {
        const double* const fit = fits[mesh.drops().of_node[i]].data();
        return Mat3(fit) * arm(i) + Vec3(fit + 9);
    });
}

}  // namespace detail

FERRODROP_API Vectors FollowShape::steer(const TriangleMesh& mesh, const Vectors& velocity) const {
    // A fixed number of sweeps keeps the result linear and smooth, as implicit steps need.
    constexpr int sweeps = 16;
    constexpr double momentum = 0.6;
    const Vectors affine = detail::affine_motion(mesh, dots(velocity, mesh.normals()));
    const Vectors rest = dots(velocity - affine, mesh.normals()).asDiagonal() * mesh.normals();
    Vectors now = rest;
    Vectors before = rest;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        detail::parallel_for(mesh.size(), 4096, [&](Index i) {
            const auto ring = mesh.topology().ring(i);
            Vec3 sum(0, 0, 0);
            for (const int other : ring) {
                sum += at(now, other);
            }
            const Vec3 next = (1 + momentum) / std::ssize(ring) * sum - momentum * at(before, i);
            detail::put(before, i, at(rest, i) + detail::across(next, at(mesh.normals(), i)));
        });
        now.swap(before);
    }
    return affine + now;
}

}  // namespace ferrodrop
#endif
