/// How near each node comes to a part of the surface that faces the other way.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "ferrodrop/mesh/point_tree.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop::detail {

/// Infinite where nothing lies within two node spacings.
struct Clearance {
    /// Through the drop.
    Scalars thickness;
    /// Through the outer fluid.
    Scalars gap;
};

inline const Clearance& clearance_of(const TriangleMesh& mesh) {
    return mesh.memo().get([&] {
        const Scalars far = Scalars::Constant(mesh.size(), std::numeric_limits<double>::infinity());
        Clearance clearance{far, far};
        const PointTree tree(mesh.positions());
        parallel_for(mesh.size(), 256, [&](Index i) {
            const Vec3 normal = at(mesh.normals(), i);
            tree.for_each_near(
                at(mesh.positions(), i), 2 * mesh.spacing()[i], [&](int j, const Vec3& offset) {
                    const Vec3 other = at(mesh.normals(), j);
                    if (normal.dot(other) < -0.7) {
                        // The other side runs on between its nodes, for up to 0.6 of their spacing.
                        const double height = offset.dot((normal - other).normalized());
                        const double aside =
                            std::sqrt(std::max(0.0, offset.squaredNorm() - height * height));
                        const double distance =
                            std::hypot(height, std::max(0.0, aside - 0.6 * mesh.spacing()[j]));
                        double& nearest = height < 0 ? clearance.thickness[i] : clearance.gap[i];
                        nearest = std::min(nearest, distance);
                    }
                });
        });
        return clearance;
    });
}

}  // namespace ferrodrop::detail
