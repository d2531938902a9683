/// Holds the net force on each drop to what is known exactly. The error of its quadrature would
/// make a drop swim, and would swamp the force that a small neighbour exerts on a large one.
#pragma once

#include <vector>

#include "ferrodrop/mesh/common/calculus.hpp"
#include "ferrodrop/mesh/common/context.hpp"

namespace ferrodrop::detail {

/// The integral of a force per area over each drop. Its mean pressure has no resultant, and is
/// taken out so that it adds no quadrature error.
template <Mesh M>
std::vector<Vec3> resultants(const M& mesh, const Vectors& force) {
    const Scalars mean = drop_means(mesh, dots(force, mesh.normals()));
    std::vector<Vec3> sums(mesh.drops().count, Vec3::Zero());
    for (Index i = 0; i < mesh.size(); ++i) {
        sums[mesh.drops().of_node[i]] +=
            mesh.weights()[i] * (at(force, i) - mean[i] * at(mesh.normals(), i));
    }
    return sums;
}

/// The load of a uniform body force on each drop, from its resultant.
template <Mesh M>
Scalars body_load(const M& mesh, const std::vector<Vec3>& forces) {
    const std::vector<Moments> drops = drop_moments(mesh);
    return tabulate(mesh.size(), [&](Index i) {
        const int d = mesh.drops().of_node[i];
        return forces[d].dot(at(mesh.positions(), i) - drops[d].centroid) / drops[d].volume;
    });
}

template <Mesh M>
Vectors along_normals(const M& mesh, const Scalars& load) {
    return tabulate(mesh.size(), [&](Index i) -> Vec3 { return load[i] * at(mesh.normals(), i); });
}

/// The load that brings the resultant of a pressure on all drops together to the sum of `exact`,
/// which has a force for each node. A drop's share is the square of the size of its pressure, as
/// that of its error is. It may leave the force along z as it is.
template <Mesh M>
Scalars balancing_load(const M& mesh, const Scalars& pressure, const Vectors& exact,
                       bool along_z = true) {
    const Vectors force = along_normals(mesh, pressure - drop_means(mesh, pressure));
    const Scalars sizes = drop_integrals(mesh, Scalars(pressure.cwiseAbs()));
    Packet sums(4);
    const Context context(mesh);
    for (Index i = 0; i < mesh.size() && context.owns(i); ++i) {
        for (int c = 0; c < (along_z ? 3 : 2); ++c) {
            sums[c] += exact(i, c) - mesh.weights()[i] * force(i, c);
        }
        sums[3] += sizes[mesh.drops().of_node[i]] * mesh.weights()[i] * std::abs(pressure[i]);
    }
    sums = context.team().totals(sums);
    std::vector<Vec3> forces(mesh.drops().count, Vec3::Zero());
    for (int d = 0; d < mesh.drops().count && sums[3] > 0; ++d) {
        forces[d] = sizes[d] * sizes[d] / sums[3] * Vec3(sums.data());
    }
    return body_load(mesh, forces);
}

}  // namespace ferrodrop::detail
