/// The rigid motion that is closest to a velocity on each drop's surface.
#pragma once

#include <vector>

#include "ferrodrop/mesh/common/moments.hpp"

namespace ferrodrop::detail {

/// velocity + spin x (x - centre), where the centre is that of the surface.
struct RigidMotion {
    Vec3 centre{0, 0, 0};
    Vec3 velocity{0, 0, 0};
    Vec3 spin{0, 0, 0};
};

/// The projection is orthogonal in the mesh's own weights, so it is idempotent and keeps all six
/// rigid modes of each drop to rounding error.
class RigidProjector {
public:
    template <class M>
        requires(!std::same_as<M, RigidProjector> && Mesh<M>)
    explicit RigidProjector(const M& mesh)
        : RigidProjector(mesh.positions(), mesh.weights(), mesh.drops(), centred_sums(mesh)) {}

    FERRODROP_API std::vector<RigidMotion> motions(const Vectors& velocity) const;
    FERRODROP_API Vectors project(const Vectors& velocity) const;
    /// The projection without its translation.
    FERRODROP_API Vectors turning(const Vectors& velocity) const;

private:
    FERRODROP_API RigidProjector(const Vectors& positions, const Scalars& weights,
                                 const Drops& drops, std::vector<RawMoments> centred);

    std::vector<int> drop_;
    Scalars weights_;
    std::vector<RawMoments> drops_;
    /// From the centre of its drop to each node.
    Vectors arms_;
    std::vector<Mat3> inverse_inertia_;
};

}  // namespace ferrodrop::detail

#if FERRODROP_DEFINES(TRIANGLES)
namespace ferrodrop::detail {

FERRODROP_API RigidProjector::RigidProjector(const Vectors& positions, const Scalars& weights,
                                             const Drops& drops, std::vector<RawMoments> centred)
    : drop_(drops.of_node),
      weights_(weights),
      drops_(std::move(centred)),
      arms_(tabulate(positions.rows(),
                     [&](Index i) { return at(positions, i) - drops_[drop_[i]].origin; })) {
    for (Index i = 0; i < arms_.rows(); ++i) {
        drops_[drop_[i]].add(weights[i], at(arms_, i));
    }
    for (const RawMoments& drop : drops_) {
        const Mat3& second = drop.second;
        const double trace = second(0, 0) + second(1, 1) + second(2, 2);
        const Mat3 isotropic = from_entries<Mat3>([&](int k) { return k % 4 == 0 ? trace : 0; });
        inverse_inertia_.push_back(inverse_of(isotropic - second));
    }
}

FERRODROP_API std::vector<RigidMotion> RigidProjector::motions(const Vectors& velocity) const {
    std::vector<RigidMotion> result(drops_.size());
    for (Index i = 0; i < arms_.rows(); ++i) {
        const Vec3 momentum = weights_[i] * at(velocity, i);
        result[drop_[i]].velocity += momentum;
        result[drop_[i]].spin += at(arms_, i).cross(momentum);
    }
    for (std::size_t d = 0; d < drops_.size(); ++d) {
        result[d] = {drops_[d].origin, result[d].velocity / drops_[d].zeroth,
                     inverse_inertia_[d] * result[d].spin};
    }
    return result;
}

FERRODROP_API Vectors RigidProjector::project(const Vectors& velocity) const {
    const std::vector<RigidMotion> rigid = motions(velocity);
    return tabulate(arms_.rows(), [&](Index i) {
        return rigid[drop_[i]].velocity + rigid[drop_[i]].spin.cross(at(arms_, i));
    });
}

FERRODROP_API Vectors RigidProjector::turning(const Vectors& velocity) const {
    const std::vector<RigidMotion> rigid = motions(velocity);
    return tabulate(arms_.rows(),
                    [&](Index i) { return rigid[drop_[i]].spin.cross(at(arms_, i)); });
}

}  // namespace ferrodrop::detail
#endif
