/// The rigid motion that is closest to a velocity on each drop's surface.
#pragma once

#include <Eigen/LU>
#include <vector>

#include "ferrodrop/mesh/moments.hpp"

namespace ferrodrop {

/// velocity + spin x (x - centre), where the centre is that of the surface.
struct RigidMotion {
    Vec3 centre = Vec3::Zero();
    Vec3 velocity = Vec3::Zero();
    Vec3 spin = Vec3::Zero();
};

/// The projection is orthogonal in the mesh's own weights, so it is idempotent and keeps all six
/// rigid modes of each drop to rounding error.
template <Mesh M>
class RigidProjector {
public:
    explicit RigidProjector(const M& mesh)
        : mesh_(mesh), drops_(detail::centred_sums(mesh)), inverse_inertia_(drops_.size()) {
        for (Index i = 0; i < mesh.size(); ++i) {
            drops_[drop(i)].add(mesh.weights()[i], arm(i));
        }
        for (std::size_t d = 0; d < drops_.size(); ++d) {
            const Mat3& second = drops_[d].second;
            inverse_inertia_[d] = Mat3(second.trace() * Mat3::Identity() - second).inverse();
        }
    }

    double area(int drop) const { return drops_[drop].zeroth; }

    std::vector<RigidMotion> motions(const Vectors& velocity) const {
        std::vector<RigidMotion> result(drops_.size());
        for (Index i = 0; i < mesh_.size(); ++i) {
            const Vec3 momentum = mesh_.weights()[i] * at(velocity, i);
            result[drop(i)].velocity += momentum;
            result[drop(i)].spin += arm(i).cross(momentum);
        }
        for (std::size_t d = 0; d < drops_.size(); ++d) {
            result[d] = {drops_[d].origin, result[d].velocity / drops_[d].zeroth,
                         inverse_inertia_[d] * result[d].spin};
        }
        return result;
    }

    Vectors project(const Vectors& velocity) const {
        const std::vector<RigidMotion> rigid = motions(velocity);
        Vectors result(mesh_.size(), 3);
        for (Index i = 0; i < mesh_.size(); ++i) {
            result.row(i) = rigid[drop(i)].velocity + rigid[drop(i)].spin.cross(arm(i));
        }
        return result;
    }

private:
    int drop(Index node) const { return mesh_.drops().of_node[node]; }
    Vec3 arm(Index node) const { return at(mesh_.positions(), node) - drops_[drop(node)].origin; }

    M mesh_;
    std::vector<detail::RawMoments> drops_;
    std::vector<Mat3> inverse_inertia_;
};

}  // namespace ferrodrop
