/// The lengths on which the field and the flow vary, apart from the shape's own. Every surface is
/// refined to them.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "ferrodrop/maintenance/upkeep.hpp"
#include "ferrodrop/mesh/common/calculus.hpp"

namespace ferrodrop::detail {

/// The radius r of the sphere that a gap between two nodes would have against a plane. No drop
/// counts as flatter than its sphere, since a flat film ends in a rim.
template <Mesh M>
double reduced_radius(const M& mesh, const std::vector<Moments>& drops, Index i, Index j) {
    const auto bend = [&](Index node) {
        return std::max((mesh.curvatures()(node, 0) + mesh.curvatures()(node, 1)) / 2,
                        1 / drops[mesh.drops().of_node[node]].radius());
    };
    return 1 / (bend(i) + bend(j));
}

/// How far a point at this distance from a neighbour is from the focus on which the images of the
/// two gather. In a narrow gap that is the width of the film, on both of its sides.
inline double focal_distance(double distance, double radius) {
    return std::sqrt(distance * (distance + 2 * radius));
}

/// Half the inverse of the length on which fields of the size 1 vary.
template <Mesh M>
Scalars field_rates(const M& mesh, const std::vector<Scalars>& fields) {
    Scalars squares = Scalars::Zero(mesh.size());
    for (const Scalars& field : fields) {
        if (field.size() == mesh.size()) {
            const Vectors slope = mesh.gradient(field);
            // Unlike `laplacian` it is blind to noise from node to node, which no mesh resolves.
            const Scalars bend = divergence(mesh, slope);
            for (Index i = 0; i < mesh.size(); ++i) {
                squares[i] += std::abs(bend[i]) + at(slope, i).squaredNorm();
            }
        }
    }
    return tabulate(mesh.size(), [&](Index i) { return std::sqrt(squares[i]) / 2; });
}

/// The inverse of the length on which what drives a drop varies, for the mesh that a policy is
/// given and for those that it makes of it. It is that of the solution, or of the nearest source's
/// field.
template <Mesh M>
class DrivingRates {
public:
    /// The Upkeep must outlive it.
    DrivingRates(const M& mesh, const Upkeep& upkeep)
        : first_(mesh), upkeep_(upkeep), solved_(field_rates(mesh, upkeep.solved)) {
        // A load with a jump would ask for ever more.
        constexpr double most = 50;
        const std::vector<Moments> drops = drop_moments(mesh);
        for (Index i = 0; i < mesh.size(); ++i) {
            solved_[i] = std::min(solved_[i], most / drops[mesh.drops().of_node[i]].radius());
        }
    }

    Scalars on(const M& mesh) const {
        const bool same = &mesh.positions() == &first_.positions() || upkeep_.solved.empty();
        return tabulate(mesh.size(), [&](Index i) {
            const Vec3 x = at(mesh.positions(), i);
            const Index old = same ? std::min(i, first_.size() - 1)
                                   : counterpart(first_, tree_of(first_), x, at(mesh.normals(), i),
                                                 mesh.spacing()[i]);
            return std::max(solved_[old],
                            upkeep_.source_distance ? 1 / upkeep_.source_distance(x) : 0);
        });
    }

private:
    M first_;
    const Upkeep& upkeep_;
    Scalars solved_;
};

}  // namespace ferrodrop::detail
