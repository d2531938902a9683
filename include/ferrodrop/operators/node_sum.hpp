/// The trapezoid rule without the singular node: the sum over x != y of K(x, y) q(x) w(x).
#pragma once

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"
#include "ferrodrop/operators/layer.hpp"
#include "ferrodrop/summation/scalar_sum.hpp"

namespace ferrodrop::detail {

inline const Cloud& cloud_of(const TriangleMesh& mesh) {
    return mesh.memo().get([&] { return Cloud{mesh.positions(), mesh.normals()}; });
}

/// The only row that is not zero, or -1.
inline Index lone_row(const Table& density) {
    Index found = -1;
    for (Index entry = 0; entry < density.size(); ++entry) {
        if (density(entry) != 0) {
            if (found >= 0) {
                return -1;
            }
            found = entry % density.rows();
        }
    }
    return found;
}

template <Kernel K, Summation S>
PairSum node_sum(const TriangleMesh& mesh, const K& kernel, const S& summation) {
    const Cloud& cloud = cloud_of(mesh);
    return [=, sum = summation.prepare(kernel, cloud, cloud)](const Table& density) {
        const Table strengths = mesh.weights().asDiagonal() * density;
        // A dense solver forms its matrix from unit densities, which must not cost N^2 each.
        if (const Index row = lone_row(density); row >= 0) {
            const Cloud source{mesh.positions().row(row), mesh.normals().row(row)};
            return ScalarSum{}.prepare(kernel, source, cloud)(strengths.row(row));
        }
        return sum(strengths);
    };
}

/// The node sum of the kernel's matrix, laid out as by MatrixOf.
template <Kernel K, Summation S>
Table row_sums(const TriangleMesh& mesh, const K& kernel, const S& summation) {
    const Cloud& cloud = cloud_of(mesh);
    if constexpr (K::inputs == 1) {
        return summation.prepare(kernel, cloud, cloud)(mesh.weights());
    } else {
        return summation.prepare(MatrixOf<K>{kernel}, cloud, cloud)(mesh.weights());
    }
}

}  // namespace ferrodrop::detail
