/// The trapezoid rule without the singular node: the sum over x != y of K(x, y) q(x) w(x).
#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "ferrodrop/kernel/adaptors.hpp"
#include "ferrodrop/mesh/triangle_mesh.hpp"
#include "ferrodrop/operators/layer.hpp"
#include "ferrodrop/summation/simd_sum.hpp"

namespace ferrodrop::detail {

template <Mesh M>
decltype(auto) cloud_of(const M& mesh) {
    return remembered(mesh, [&] { return Cloud{mesh.positions(), mesh.normals()}; });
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

/// A dense solver forms its matrix from unit densities, which must not cost N^2 each.
inline PairSum weighted_sum(const TriangleMesh& mesh, PairSum sum, PairLoops<double> loops) {
    return [mesh, sum = std::move(sum), loops = std::move(loops)](const Table& density) {
        const Table strengths = mesh.weights().asDiagonal() * density;
        const Index row = lone_row(density);
        if (row < 0) {
            return sum(strengths);
        }
        const Cloud source{mesh.positions().row(row), mesh.normals().row(row)};
        return DirectSum(loops, source, cloud_of(mesh), false)(strengths.row(row));
    };
}

template <Kernel K, Summation S>
PairSum node_sum(const TriangleMesh& mesh, const K& kernel, const S& summation) {
    const Cloud& cloud = cloud_of(mesh);
    return weighted_sum(mesh, summation.prepare(kernel, cloud, cloud), pair_loops<double>(kernel));
}

/// The node sum of the kernel's matrix, laid out as by MatrixOf.
template <Kernel K, Summation S>
Table row_sums(const TriangleMesh& mesh, const K& kernel, const S& summation) {
    const Cloud& cloud = cloud_of(mesh);
    if constexpr (K::inputs > 1) {
        return summation.prepare(MatrixOf<K>{kernel}, cloud, cloud)(mesh.weights());
    } else {
        const auto sums = [&] { return summation.prepare(kernel, cloud, cloud)(mesh.weights()); };
        // A double layer and its adjoint need the same sums.
        if constexpr (std::is_empty_v<K> && std::equality_comparable<S>) {
            const auto& first = mesh.memo().get([&] { return std::pair{summation, sums()}; });
            return first.first == summation ? first.second : sums();
        } else {
            return sums();
        }
    }
}

}  // namespace ferrodrop::detail
