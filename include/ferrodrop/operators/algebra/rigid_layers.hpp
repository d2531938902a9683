/// Layers for rigid bodies and for deflation. A motion or a resultant is a table with a row for
/// each drop: the velocity of its centroid and its angular velocity, or the force and the torque
/// about it.
#pragma once

#include "ferrodrop/operators/algebra/node_layers.hpp"
#include "ferrodrop/operators/algebra/rigid_projector.hpp"

namespace ferrodrop {

/// Projects a velocity on the rigid motions of each drop.
template <Mesh M>
Layer rigid_part(const M& mesh) {
    return {{mesh.size(), 3},
            {mesh.size(), 3},
            [rigid = detail::RigidProjector(mesh)](const Table& velocity) -> Table {
                return rigid.project(velocity);
            }};
}

/// Projects it on the uniform normal velocity that changes each drop's volume in the same way.
template <Mesh M>
Layer swelling_part(const M& mesh) {
    return along_vectors(mesh.normals()) * mean_part(mesh) * dot_with(mesh.normals());
}

/// From a motion to the velocity at the nodes.
template <Mesh M>
Layer rigid_velocity(const M& mesh) {
    const auto apply = [mesh, drops = drop_moments(mesh)](const Table& motion) -> Table {
        return detail::tabulate(mesh.size(), [&](Index i) -> Vec3 {
            using detail::operator+, detail::operator-;
            const int d = mesh.drops().of_node[i];
            const Vec3 arm = at(mesh.positions(), i) - drops[d].centroid;
            return detail::three_of(motion, d, 0) + detail::three_of(motion, d, 3).cross(arm);
        });
    };
    return {{mesh.drops().count, 6}, {mesh.size(), 3}, apply};
}

/// From a velocity at the nodes to the motion of its `rigid_part`.
template <Mesh M>
Layer rigid_motion(const M& mesh) {
    const auto apply = [rigid = detail::RigidProjector(mesh),
                        drops = drop_moments(mesh)](const Table& velocity) {
        Table motion(std::ssize(drops), 6);
        for (Index d = 0; const auto& [centre, speed, spin] : rigid.motions(velocity)) {
            detail::put(motion, d, speed + spin.cross(Vec3(drops[d].centroid - centre)));
            detail::put(motion, d++, spin, 3);
        }
        return motion;
    };
    return {{mesh.size(), 3}, {mesh.drops().count, 6}, apply};
}

/// From a force per area to its resultant. It is the adjoint of `rigid_velocity`.
template <Mesh M>
Layer force_and_torque(const M& mesh) {
    const auto apply = [mesh, drops = drop_moments(mesh)](const Table& traction) {
        using detail::operator*, detail::operator-;
        Table sums = Table::Zero(std::ssize(drops), 6);
        for (Index i = 0; i < mesh.size(); ++i) {
            const int d = mesh.drops().of_node[i];
            const Vec3 force = mesh.weights()[i] * detail::three_of(traction, i, 0);
            const Vec3 torque = (at(mesh.positions(), i) - drops[d].centroid).cross(force);
            for (int c = 0; c < 3; ++c) {
                sums(d, c) += force[c];
                sums(d, 3 + c) += torque[c];
            }
        }
        return sums;
    };
    return {{mesh.size(), 3}, {mesh.drops().count, 6}, apply};
}

}  // namespace ferrodrop
