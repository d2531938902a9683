/// Keeps surfaces from crossing: in one step, no two points that face each other across the outer
/// fluid may move against each other by more than half their distance.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "ferrodrop/mesh/point_tree.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop::detail {

/// The largest |motion_i - motion_j|/gap_ij of facing nodes, or `least` if that is larger.
/// @throws ContactError if the surfaces all but touch, so that no step would be short enough.
inline double closing_rate(const TriangleMesh& mesh, const Vectors& motion, double least) {
    if (mesh.drops().count == 1 && mesh.curvatures().minCoeff() >= 0) {
        return least;
    }
    const Scalars own = (motion.rowwise() - motion.colwise().mean()).rowwise().norm();
    const PointTree tree(mesh.positions());
    double rate = least;
    for (Index i = 0; i < mesh.size(); ++i) {
        const Vec3 x = at(mesh.positions(), i);
        const Vec3 normal = at(mesh.normals(), i);
        // The surface runs on between the nodes, for up to 0.6 of their spacing.
        const double beside = 0.6 * mesh.spacing()[i];
        // The faster node of a pair finds the other.
        const double reach = 2 * own[i] / std::max(rate, 1e-300) + beside;
        tree.for_each_near(x, reach, [&](int j, const Vec3& offset) {
            const Vec3 other = at(mesh.normals(), j);
            if (normal.dot(other) > -0.7 || offset.dot(normal - other) <= 0) {
                return;
            }
            const double height = offset.dot((normal - other).normalized());
            const double aside = std::sqrt(std::max(0.0, offset.squaredNorm() - height * height));
            const double beyond = std::max(0.0, aside - beside);
            const double gap = std::sqrt(height * height + beyond * beyond);
            if (gap < 0.01 * beside) {
                throw ContactError(text("surfaces have come into contact near (", x.x(), ", ",
                                        x.y(), ", ", x.z(), "): the gap is ", gap));
            }
            rate = std::max(rate, (at(motion, i) - at(motion, j)).norm() / gap);
        });
    }
    return rate;
}

/// The step in which these velocities close a third of a gap between drops, if that is below
/// `limit`, and otherwise infinity.
template <Mesh M>
double gap_step(const M& mesh, const Vectors& velocity, double limit) {
    if constexpr (std::same_as<M, TriangleMesh>) {
        if (mesh.drops().count > 1) {
            const double least = 1 / (3 * limit);
            if (const double rate = closing_rate(mesh, velocity, least); rate > least) {
                return 1 / (3 * rate);
            }
        }
    }
    return std::numeric_limits<double>::infinity();
}

/// 1 if the nodes may move to `positions` in one step, or else the part of the way to try instead.
template <Mesh M>
double safe_share(const M& mesh, const Vectors& positions) {
    if constexpr (std::same_as<M, TriangleMesh>) {
        if (positions.rows() == mesh.size() && positions.allFinite()) {
            const double closed = closing_rate(mesh, positions - mesh.positions(), 0.5);
            return closed > 0.5 ? 1 / (3 * closed) : 1;
        }
    }
    return 1;
}

}  // namespace ferrodrop::detail
