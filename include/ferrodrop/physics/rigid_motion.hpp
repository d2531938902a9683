/// The rigid motion that is closest to a velocity on each drop's surface.
#pragma once

#include <vector>

#include "ferrodrop/mesh/moments.hpp"

namespace ferrodrop::detail {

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
        : mesh_(mesh), drops_(centred_sums(mesh)), inverse_inertia_(drops_.size()) {
        for (Index i = 0; i < mesh.size(); ++i) {
            drops_[drop(i)].add(mesh.weights()[i], arm(i));
        }
        for (std::size_t d = 0; d < drops_.size(); ++d) {
            const Mat3& second = drops_[d].second;
            const double trace = second(0, 0) + second(1, 1) + second(2, 2);
            const Mat3 isotropic =
                from_entries<Mat3>([&](int k) { return k % 4 == 0 ? trace : 0; });
            inverse_inertia_[d] = (isotropic - second).inverse();
        }
    }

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
        return tabulate(mesh_.size(), [&](Index i) {
            return rigid[drop(i)].velocity + rigid[drop(i)].spin.cross(arm(i));
        });
    }

    /// The projection without its translation.
    Vectors turning(const Vectors& velocity) const {
        const std::vector<RigidMotion> rigid = motions(velocity);
        return tabulate(mesh_.size(), [&](Index i) { return rigid[drop(i)].spin.cross(arm(i)); });
    }

    /// The uniform normal velocity that changes each drop's volume as this one does.
    Vectors swelling(const Vectors& velocity) const {
        std::vector<double> flux(drops_.size());
        for (Index i = 0; i < mesh_.size(); ++i) {
            flux[drop(i)] += mesh_.weights()[i] * at(velocity, i).dot(at(mesh_.normals(), i));
        }
        return tabulate(mesh_.size(), [&](Index i) {
            return flux[drop(i)] / drops_[drop(i)].zeroth * at(mesh_.normals(), i);
        });
    }

private:
    int drop(Index node) const { return mesh_.drops().of_node[node]; }
    Vec3 arm(Index node) const { return at(mesh_.positions(), node) - drops_[drop(node)].origin; }

    M mesh_;
    std::vector<RawMoments> drops_;
    std::vector<Mat3> inverse_inertia_;
};

}  // namespace ferrodrop::detail
