/// Moves the nodes with the shape instead of with the fluid. The nodes of a steady shape then stand
/// still, however the fluid circulates, and those of a turning or stretching one keep their places
/// on it, so the mesh needs few repairs and steps can be long.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "ferrodrop/mesh/common/contact_line.hpp"

namespace ferrodrop {

struct FollowShape {
    static constexpr bool knows_ranks = true;

    /// Keeps the normal velocity. Along the surface it gives the affine motion of each drop that
    /// best explains that, and spreads what is left over the neighbouring nodes. Contact lines stay
    /// on their walls.
    FERRODROP_API Vectors steer(const TriangleMesh& mesh, const Vectors& velocity) const;
};

}  // namespace ferrodrop

#if FERRODROP_DEFINES(GEOMETRY)
#include "ferrodrop/linear/packed_system.hpp"

namespace ferrodrop {
namespace detail {

/// The least-squares fit of n.(A x + b) to the normal velocity. An ellipsoid may also tread in
/// place, so small costs on the strain and on the rotation choose among equal fits.
inline Vectors affine_motion(const TriangleMesh& mesh, const Scalars& outward) {
    // With these, nodes turn with a shape from about a/b = 1.4. On a rounder one they would turn
    // far more than it moves, and need shorter steps.
    constexpr double strain_cost = 1e-2, rotation_cost = 1e-3;
    constexpr double line_weight = 3;
    const std::vector<Moments> drops = drop_moments(mesh);
    // For each drop, the twelve rows of its normal equations and then their right side.
    std::vector<double> sums(drops.size() * 13 * 12);
    const auto arm = [&](Index i) {
        const Moments& drop = drops[mesh.drops().of_node[i]];
        return (at(mesh.positions(), i) - drop.centroid) / drop.radius();
    };
    const auto add_row = [&](Index i, const Vec3& direction, double speed) {
        const Vec3 x = arm(i);
        std::array<double, 12> row{};
        for (int k = 0; k < 12; ++k) {
            row[k] = direction[k % 3] * (k < 9 ? x[k / 3] : 1);
        }
        double* const own = &sums[mesh.drops().of_node[i] * 13 * 12];
        for (int k = 0; k < 13; ++k) {
            const double factor = k < 12 ? row[k] : speed;
            for (int l = 0; l < 12; ++l) {
                own[12 * k + l] += factor * row[l];
            }
        }
    };
    for (Index i = 0; i < mesh.size(); ++i) {
        add_row(i, at(mesh.normals(), i), outward[i]);
    }
    for (const LinePiece& piece : contact_line(mesh)) {
        add_row(piece.node, line_weight * piece.up, 0);
        add_row(
            piece.node, line_weight * piece.outward,
            line_weight * outward[piece.node] / piece.outward.dot(at(mesh.normals(), piece.node)));
    }
    std::vector<double> fits;
    for (const double* own = sums.data(); own != sums.data() + sums.size(); own += 13 * 12) {
        PackedSystem<12> system;
        PackedSystem<12>::Column right;
        for (int k = 0; k < 12; ++k) {
            std::copy_n(own + 12 * k, 12, system.rows[k].begin());
            right[k] = own[12 * 12 + k];
        }
        const Pack scale = (system.rows[9][9] + system.rows[10][10] + system.rows[11][11]) / 6;
        for (int k = 0; k < 9; ++k) {
            system.rows[k][k] += scale * (strain_cost + rotation_cost);
            system.rows[k][k % 3 * 3 + k / 3] += scale * (strain_cost - rotation_cost);
        }
        system.factor();
        for (const Pack& unknown : system.solve(right)) {
            fits.push_back(unknown[0]);
        }
    }
    return tabulate(mesh.size(), [&](Index i) {
        const double* const fit = &fits[12 * mesh.drops().of_node[i]];
        return Mat3(fit) * arm(i) + Vec3(fit + 9);
    });
}

}  // namespace detail

FERRODROP_API Vectors FollowShape::steer(const TriangleMesh& mesh, const Vectors& velocity) const {
    // A fixed number of sweeps keeps the result linear and smooth, as implicit steps need.
    constexpr int sweeps = 16;
    constexpr double momentum = 0.6;
    using namespace detail;
    const Vectors affine = affine_motion(mesh, dots(velocity, mesh.normals()));
    Vectors rest = tabulate(mesh.size(), [&](Index i) {
        const Vec3 n = at(mesh.normals(), i);
        return (at(velocity, i) - at(affine, i)).dot(n) * n;
    });
    for (const int i : mesh.topology().line()) {
        put(rest, i, slid_to(-affine(i, 2), at(rest, i), at(mesh.normals(), i)));
    }
    Vectors now = rest;
    Vectors before = rest;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        parallel_for(mesh.size(), 4096, [&](Index i) {
            const auto ring = mesh.topology().ring(i);
            Vec3 sum(0, 0, 0);
            for (const int other : ring) {
                sum += at(now, other);
            }
            const Vec3 next = (1 + momentum) / std::ssize(ring) * sum - momentum * at(before, i);
            put(before, i,
                mesh.topology().on_line(i) ? at(rest, i)
                                           : at(rest, i) + across(next, at(mesh.normals(), i)));
        });
        now.swap(before);
    }
    now += affine;
    return now;
}

}  // namespace ferrodrop
#endif
