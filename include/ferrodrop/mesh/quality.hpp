/// How close triangles are to regular ones.
#pragma once

#include <algorithm>
#include <numbers>

#include "ferrodrop/mesh/triangle_mesh.hpp"

namespace ferrodrop {

/// The compactness, area over the sum of squared sides, relative to a regular triangle's.
inline double quality(const Vec3& a, const Vec3& b, const Vec3& c) {
    const double squares = (b - a).squaredNorm() + (c - b).squaredNorm() + (a - c).squaredNorm();
    return 2 * std::numbers::sqrt3 * (b - a).cross(c - a).norm() / squares;
}

/// The quality of the worst triangle.
inline double quality(const Vectors& x, const Faces& faces) {
    double worst = 1;
    for (Index f = 0; f < faces.rows(); ++f) {
        worst =
            std::min(worst, quality(at(x, faces(f, 0)), at(x, faces(f, 1)), at(x, faces(f, 2))));
    }
    return worst;
}

inline double quality(const TriangleMesh& mesh) {
    return quality(mesh.positions(), mesh.faces());
}

}  // namespace ferrodrop
